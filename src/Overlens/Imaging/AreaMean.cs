namespace Overlens.Imaging;

/// <summary>Makes a picture smaller by any factor. Each new pixel is the mean of the area that it covers.</summary>
internal static unsafe class AreaMean
{
    /// <param name="source">A frame of one plane.</param>
    /// <param name="channel">Which byte of a pixel is taken.</param>
    /// <param name="channels">Bytes a pixel.</param>
    /// <param name="target">No larger than the source.</param>
    [MethodImpl(Kernel)]
    public static void Reduce(Frame source, int channel, int channels, LumaView target)
    {
        (double across, double down) = ((double)source.Width / target.Width, (double)source.Height / target.Height);
        float[] columns = new float[source.Width + 1];
        for (int y = 0; y < target.Height; y++)
        {
            Array.Clear(columns);
            for (int row = (int)(y * down); row < Math.Min((y + 1) * down, source.Height); row++)
            {
                float share = (float)((Math.Min(row + 1, (y + 1) * down) - Math.Max(row, y * down)) / (across * down));
                fixed (byte* pixels = source.Row(row))
                fixed (float* sums = columns)
                {
                    for (int x = 0, count = source.Width; x < count; x++)
                        sums[x] += share * pixels[x * channels + channel];
                }
            }

            (int next, float carried) = (0, 0);
            for (int x = 0; x < target.Width; x++)
            {
                double end = Math.Min((x + 1) * across, source.Width);
                float sum = carried;
                for (int last = double.ConvertToIntegerNative<int>(end); next < last; next++)
                    sum += columns[next];
                carried = -(float)(end - next) * columns[next];
                target.Row(y)[x] = (byte)float.ConvertToIntegerNative<int>(float.MinNative(sum - carried + 0.5f, 255));
            }
        }
    }
}
