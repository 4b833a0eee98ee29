using System.Numerics;
using Overlens.OpenGL.Objects;
using Overlens.OpenGL.Views;
using Overlens.Rendering;
using Overlens.Scenes;

namespace Overlens.OpenGL.Passes;

/// <summary>Draws the meshes into one view, with premultiplied colours over nothing.</summary>
/// <param name="gl">The context.</param>
/// <param name="maxSide">The longest side of a texture.</param>
/// <param name="snaps">Whether the warp is exact, so that a texel can know its pixel.</param>
internal sealed class SurfacePass(GlDriver gl, int maxSide, bool snaps) : IDisposable
{
    /// <summary>
    /// The most that far may be of near: 24 bits then tell depths apart to 0.003%. A deeper view is drawn in slices,
    /// the farthest first.
    /// </summary>
    private const float SliceRatio = 500;

    /// <summary>The planes keep clear of the draws by this factor, so that rounding clips nothing.</summary>
    private const float Clearance = 1.25f;

    /// <summary>
    /// Of two coplanar draws the later one wins, as on the CPU: each is pulled forward by what the snapping of vertices
    /// (in texels) and the rounding of depth (in its steps) can differ. More draws than <see cref="TieSteps"/> share
    /// that many pulls.
    /// </summary>
    private const float TieTexels = 1f / 128, TieUnits = 8, TieSteps = 16;

    private readonly SampleBuffer _target = new(gl);
    private readonly SurfacePrograms _programs = new(gl, maxSide);
    private readonly Cache<Mesh, MeshCopy> _meshes = new(mesh => new(gl, mesh));

    public void Age()
    {
        _meshes.Age();
        _programs.Age();
    }

    /// <summary>The view is in the corner of the returned texture until the next call.</summary>
    public GlTexture Run(in View view, ReadOnlySpan<Draw> draws, ReadOnlySpan<Reach> reaches, LensTables lens)
    {
        Reach all = Reach.None;
        foreach (ref readonly Reach reach in reaches)
            all = reach.Region.Overlaps(view.Drawn) ? all.Union(reach) : all;

        _target.Begin(view.Width, view.Height);
        gl.Enable(GLEnum.DepthTest);
        gl.Enable(GLEnum.PolygonOffsetFill);
        gl.DepthFunc(GLEnum.Lequal);
        gl.BlendFunc(GLEnum.One, GLEnum.OneMinusSrcAlpha);
        for (float far = all.Far * Clearance, near; far > all.Near / Clearance; far = near)
        {
            near = Math.Max(far / SliceRatio, all.Near / Clearance);
            Matrix4x4 clipFromCamera = view.ClipFromCamera(near, far);
            _target.ClearDepth();
            for (int i = 0; i < draws.Length; i++)
            {
                if (!reaches[i].Region.Overlaps(view.Drawn) || reaches[i].Near > far || reaches[i].Far < near
                    || draws[i].Faces == 0)
                    continue;
                float pulls = i * Math.Min(1, TieSteps / draws.Length);
                gl.PolygonOffset(-pulls * TieTexels, -pulls * TieUnits);
                Paint(draws[i], view, clipFromCamera, lens);
            }
        }

        foreach (GLEnum used in
            (ReadOnlySpan<GLEnum>)[GLEnum.DepthTest, GLEnum.PolygonOffsetFill, GLEnum.Blend, GLEnum.CullFace])
            gl.Disable(used);
        return _target.Resolve();
    }

    public void Dispose()
    {
        _target.Dispose();
        _programs.Dispose();
        _meshes.Dispose();
    }

    private void Paint(in Draw draw, in View view, in Matrix4x4 clipFromCamera, LensTables lens)
    {
        Face face = view.Face;
        ShaderProgram program =
            _programs.Use(draw, face.IsPicture ? 0 : snaps ? Features.Warped | Features.Snapped : Features.Warped);
        program.Set("clipFromCamera", clipFromCamera);
        if (!face.IsPicture)
        {
            program.Set("grid", SurfacePrograms.GridUnit, lens.GridOf(face));
            program.Set("cellsPerTexel", Vector2.One / (view.Scale * face.GridStep));
            program.Set("firstCell", (view.Drawn.Low - new Vector2(face.GridStart)) / face.GridStep);
        }

        bool blended = draw.IsBlended;
        gl.Switch(GLEnum.Blend, blended);
        gl.DepthMask(!blended);

        // OpenGL sees the picture upside down, which turns it the other way round.
        gl.FrontFace(draw.Front == Faces.Anticlockwise ? GLEnum.CW : GLEnum.Ccw);
        gl.Switch(GLEnum.CullFace, draw.Faces != Faces.Both);
        gl.CullFace(draw.Faces == draw.Front ? GLEnum.Back : GLEnum.Front);
        _meshes[draw.Mesh].Draw();
    }
}
