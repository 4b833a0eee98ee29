using Overlens.Imaging;

namespace Overlens.OpenGL.Objects;

/// <summary>Short forms of calls that every pass makes. Row 0 of every texture is the picture's top row.</summary>
internal static class GlCalls
{
    extension(GlDriver gl)
    {
        public void Switch(GLEnum capability, bool on)
        {
            if (on)
                gl.Enable(capability);
            else
                gl.Disable(capability);
        }

        /// <summary>Lets only a box of the target be drawn on, until the scissor test is disabled.</summary>
        public void Confine(PixelBox box)
        {
            gl.Enable(GLEnum.ScissorTest);
            gl.Scissor(box.Left, box.Top, (uint)box.Width, (uint)box.Height);
        }

        /// <summary>Sets every channel of the colour or the depth to one value.</summary>
        public unsafe void Fill(GLEnum buffer, float value)
        {
            float* channels = stackalloc float[] { value, value, value, value };
            gl.ClearBuffer(buffer, 0, channels);
        }

        public void Copy(PixelBox from, PixelBox to) => gl.BlitFramebuffer(
            from.Left, from.Top, from.Right, from.Bottom, to.Left, to.Top, to.Right, to.Bottom,
            (uint)GLEnum.ColorBufferBit, GLEnum.Nearest);
    }
}
