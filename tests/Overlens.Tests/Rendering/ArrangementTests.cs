using System.Numerics;
using Overlens.Scenes;
using static Overlens.Scenes.UnitMeshes;
using static Overlens.Tests.Support.Studio;

namespace Overlens.Tests.Rendering;

public class ArrangementTests : StudioTests
{
    [Theory]
    [MemberData(nameof(Lenses))]
    public void APhantomShowsTheVideoAndHidesOnlyWhatIsBehindIt(string lens)
    {
        var studio = new Studio(lens);
        studio.Compare(_ =>
        {
            studio.Add(Square, Unlit(1, 0, 0));
            studio.Add(Square, Unlit(0, 1, 0), Placed(0.1f, 0.25f, 0, 0.15f));
            studio.Add(Cube, new() { Kind = SurfaceKind.Phantom }, Matrix4x4.CreateScale(0.8f, 0.4f, 0.2f));
        }, at =>
        {
            Near(Backdrop, at(Left), 0);
            Near(Green, at(new(0.25f, 0, 0.15f)));
            Near(Red, at(new(0, 0.4f, 0)));
        });
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void AShadowFollowsTheLight(string lens)
    {
        var studio = new Studio(lens);
        studio.Compare(step =>
        {
            studio.Light(new(step == 0 ? 1 : -1, 0, 1, 0), Vector3.One);
            studio.Add(Cube, new(), Placed(0.4f, 0, 0, 0.2f));
        }, at =>
        {
            Assert.InRange(at(new(0.4f, 0, 0)).Z, 40, 0.75f * Backdrop.Z);
            Near(Backdrop, at(new(-0.4f, 0, 0)), 0);
        }, shadow: 0.8f, steps: 2);
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void AMirroredThingKeepsItsFrontAndItsLight(string lens)
    {
        var studio = new Studio(lens);
        Matrix4x4 mirror = Matrix4x4.CreateScale(-1, 1, 1), turnedOver = Matrix4x4.CreateRotationX(MathF.PI);
        Surface front = new() { DoubleSided = false, Roughness = 1 }, both = front with { DoubleSided = true };
        studio.Compare(_ =>
        {
            studio.Add(Square, front, Placed(0.4f, -0.45f, 0.25f, 0));
            studio.Add(Square, front, mirror * Placed(0.4f, 0, 0.25f, 0));
            studio.Add(Square, both, turnedOver * Placed(0.4f, 0.45f, 0.25f, 0));
            studio.Add(Square, both, mirror * turnedOver * Placed(0.4f, -0.45f, -0.25f, 0));
            studio.Add(Square, front, mirror * turnedOver * Placed(0.4f, 0, -0.25f, 0));
        }, at =>
        {
            Vector3 lit = at(new(-0.45f, 0.25f, 0));
            Assert.InRange(lit.X, 170, 240);
            Assert.All([new(0, 0.25f, 0), new(0.45f, 0.25f, 0), new Vector3(-0.45f, -0.25f, 0)], point =>
                Near(lit, at(point)));
            Near(Backdrop, at(new(0, -0.25f, 0)), 0);
        });
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void ADeformedMeshIsDrawnAsItIsNow(string lens)
    {
        var studio = new Studio(lens);
        Mesh mesh = UnitMeshes.Sphere.Deformable();
        Surface red = Unlit(1, 0, 0);
        studio.Compare(step =>
        {
            for (int i = 0; i < mesh.Positions.Length; i++)
                mesh.Positions[i] = UnitMeshes.Sphere.Positions[i]
                    * (step == 0 ? new(0.5f, 0.5f, 0.1f) : new Vector3(0.3f, 0.6f, 0.1f));
            mesh.Moved();
            studio.Add(mesh, red);
        }, at =>
        {
            Near(Backdrop, at(new(0.4f, 0, 0)), 0);
            Near(Red, at(new(0, 0.55f, 0)));
        }, steps: 2);
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void OfCoplanarThingsTheLaterShows(string lens)
    {
        var studio = new Studio(lens);
        studio.Compare(_ =>
        {
            studio.Add(Square, Unlit(1, 0, 0));
            studio.Add(Square, Unlit(0.6f, 0, 0.4f), Matrix4x4.CreateRotationZ(0.3f) * Placed(0.7f, 0, 0, 0));
        }, at =>
            Assert.All(Enumerable.Range(0, 400), i =>
                Near(new(153, 0, 102), at(new(i % 20 / 50f - 0.2f, i / 20 / 50f - 0.2f, 0)))));
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void ARoomAroundTheEyeHasNoSeamsAndSpoilsNoDepth(string lens)
    {
        var studio = new Studio(lens);
        studio.Compare(_ =>
        {
            studio.Add(Square, Unlit(1, 0, 0), Placed(0.6f, 0, 0, 0.001f));
            studio.Add(Square, Unlit(0, 1, 0));
            studio.Add(Cube, Unlit(0, 0, 1), Placed(5000, 0, 0, 0));
        }, at =>
        {
            Near(Red, at(Left));
            Near(Green, at(new(0.4f, 0, 0)));
            Near(Blue, at(new(0.7f, 0, 0)));
        });
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void ThinLegsShowUnderATexturedBody(string lens)
    {
        var studio = new Studio(lens);
        var random = new Random(3);
        var hide = new Surface
        {
            Color = Vector4.One,
            ColorMap = new(Paint(256, 128, (_, _) => (uint)(random.Next(1 << 24) & 0x7F7F7F | 0x804000) << 8 | 0xFF)),
        };
        studio.Compare(_ =>
        {
            studio.Add(UnitMeshes.Sphere, hide, Placed(0.25f, 0, 0, 0));
            for (int leg = 0; leg < 6; leg++)
            {
                studio.Add(
                    UnitMeshes.Cylinder, new() { Color = new(0.3f, 0.15f, 0.1f, 1), Roughness = 0.8f },
                    Matrix4x4.CreateScale(0.012f, 0.012f, 1.1f)
                        * Matrix4x4.CreateRotationY(MathF.PI / 2) * Matrix4x4.CreateRotationZ(leg * MathF.PI / 6));
            }
        }, at =>
        {
            Assert.InRange(at(new(0.45f, 0, 0)).Z, 0, 80);
            Near(Backdrop, at(new(0.45f, 0.1f, 0)), 0);
        });
    }
}
