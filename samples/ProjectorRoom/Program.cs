// Makes what a room's projectors must show, so that a viewer who walks by sees things float behind the walls.
// It plans a room of its own, or takes one that `overlens display calibrate` measured:
//   dotnet run --project samples/ProjectorRoom -- out [DISPLAY]
using System.Numerics;
using Overlens;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Scenes;

const int Steps = 5;

if (args is not [string output, .. { Length: <= 1 } measured])
{
    Console.Error.WriteLine("Usage: ProjectorRoom FOLDER [DISPLAY]");
    return 2;
}

try
{
    Directory.CreateDirectory(output);
    Display room = measured is [string folder] ? DisplayFolder.Load(folder) : PlanCorner();
    if (measured is [])
        DisplayFolder.Save(room, Path.Combine(output, "plan"));

    DisplayContent content = DisplayContent.FromScene(Lattice());
    using var renderer = new SoftwareDisplayRenderer(room);
    for (int step = 0; step < Steps; step++)
    {
        // In an installation, this comes from whatever tracks the viewer's head.
        renderer.Eye = new(step / (Steps - 1.0) - 0.5, 0, 0);
        foreach ((Projector projector, Frame frame) in room.Projectors.Zip(renderer.Render(content)))
            ImageFile.Save(frame, Path.Combine(output, $"{projector.Name}-{step}.png"));
    }

    return 0;
}
catch (Exception error) when (error is InputException or IOException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

// Two walls that meet 3 m ahead, and two fisheye projectors that overlap. The world has x right, y down and z forward.
static Display PlanCorner()
{
    Vector3[] corners =
        [new(-3, -1.5f, 0), new(0, -1.5f, 3), new(3, -1.5f, 0), new(-3, 1, 0), new(0, 1, 3), new(3, 1, 0)];
    var walls = new Mesh(corners, [0, 3, 1, 1, 3, 4, 1, 4, 2, 2, 4, 5]);
    var lens = new FisheyeLens(new Intrinsics(1280, 800, 700, 700, 639.5, 399.5));
    static Pose At(double x, double turn) => new Pose(new(0, turn, 0), new(x, -0.3, 0.3)).Inverse();
    return Display.Create(walls, [("left", lens, At(-0.3, -0.6)), ("right", lens, At(0.3, 0.6))]);
}

static Scene Lattice()
{
    var scene = new Scene();
    for (int x = -6; x <= 6; x += 2)
    {
        for (int z = 4; z <= 10; z += 2)
        {
            var paint = new LitMaterial { Color = new(0.5f + x / 12f, 0.6f, z / 10f) };
            scene.Nodes.Add(new Box { Size = new(0.4, 3, 0.4), Translation = new(x, 0, z), Material = paint });
        }
    }

    return scene;
}
