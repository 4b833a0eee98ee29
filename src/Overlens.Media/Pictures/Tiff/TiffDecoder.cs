using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;
using Overlens.Imaging;
using Overlens.Media.Files;
using SkiaSharp;

namespace Overlens.Media.Pictures;

/// <summary>Reads a TIFF's first picture. LibTiff unpacks it, a row or a tile at a time.</summary>
internal sealed class TiffDecoder(Tiff tiff, string name)
{
    /// <summary>More than Deflate or LZW reach on one colour. Only fax coding goes further.</summary>
    private const int BestRatio = 2048;

    private readonly int _width = Field(tiff, TiffTag.IMAGEWIDTH), _height = Field(tiff, TiffTag.IMAGELENGTH);

    /// <summary>Kept out of its callers, so that other pictures don't load LibTiff.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Frame Decode(Stream file, string name, WhiteRule white) =>
        Open(file, name, decoder => decoder.Read(file.Length, white));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static SKEncodedOrigin Origin(Stream file, string name) =>
        Open(file, name, decoder => (SKEncodedOrigin)decoder.ReadOrientation());

    /// <summary>A tag's first number, or the format's default for it.</summary>
    public static int Field(Tiff tiff, TiffTag tag, int absent = 0) =>
        tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? absent;

    private static T Open<T>(Stream file, string name, Func<TiffDecoder, T> read)
    {
        new TiffDirectory(file, name).CheckSizes();
        try
        {
            using Tiff tiff = Tiff.ClientOpen(TiffSource.Name, "r", file, TiffSource.Instance)
                ?? throw InputFile.Damaged(name, "its TIFF directory can't be read");
            return read(new(tiff, name));
        }
        catch (Exception e) when (e is not (InputException or OutOfMemoryException))
        {
            // LibTiff meets damage with whatever exception its arrays and decoders happen to throw.
            throw Undecodable(name);
        }
    }

    private static InputException Undecodable(string name) => InputFile.Damaged(name, "its picture can't be decoded");

    private int ReadOrientation() => Field(tiff, TiffTag.ORIENTATION) is >= 1 and <= 8 and var known ? known : 1;

    private Frame Read(long fileBytes, WhiteRule white)
    {
        var compression = (Compression)Field(tiff, TiffTag.COMPRESSION);
        if (!tiff.IsCodecConfigured(compression))
            throw new InputException(
                $"{name} has a rare TIFF compression ({(int)compression}). Save it with LZW or none.");
        int bits = Field(tiff, TiffTag.BITSPERSAMPLE);
        if (bits is < 1 or > 16
            || (SampleFormat)Field(tiff, TiffTag.SAMPLEFORMAT, 1) is not (SampleFormat.UINT or SampleFormat.VOID))
            throw new InputException(
                $"{name} holds signed, floating-point or 32-bit numbers. Save it with 8 or 16 bits.");
        CheckLength(fileBytes, bits, compression);

        var colors = (Photometric)Field(tiff, TiffTag.PHOTOMETRIC, (int)Photometric.MINISBLACK);
        if (colors == Photometric.YCBCR && compression == Compression.JPEG)
        {
            tiff.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
            colors = Photometric.RGB;
        }

        int orientation = ReadOrientation();
        Frame stored = TiffPixels.For(tiff, colors) is { } pixels
            ? ReadSamples(pixels, white)
            : ReadColors(orientation);
        return ExifOrientation.Upright(stored, (SKEncodedOrigin)orientation);
    }

    private void CheckLength(long fileBytes, int bits, Compression compression)
    {
        long[] starts = tiff.GetField(TiffTag.STRIPOFFSETS)[0].TolongArray();
        long[] lengths = tiff.GetField(TiffTag.STRIPBYTECOUNTS)[0].TolongArray();
        long leastBytes = (long)_width * _height * bits / 8 / (compression == Compression.NONE ? 1 : BestRatio);
        bool isFax = compression is Compression.CCITTFAX3 or Compression.CCITTFAX4 && bits == 1;
        if ((!isFax && leastBytes > fileBytes)
            || starts.Zip(lengths).Any(part => (double)(ulong)part.First + (ulong)part.Second > fileBytes))
        {
            throw InputFile.CutOff(name);
        }
    }

    private Frame ReadSamples(TiffPixels pixels, WhiteRule white)
    {
        var frame = new Frame(_width, _height, pixels.Format);
        Fill(frame, pixels);
        if (pixels.MayUseLowBits && white(pixels.Brightest) is < WhiteLevel.Full and var level)
        {
            pixels.White = level;
            Fill(frame, pixels);
        }

        pixels.Finish(frame);
        return frame;
    }

    private void Fill(Frame frame, TiffPixels pixels)
    {
        bool tiled = tiff.IsTiled();
        (int across, int down) = tiled
            ? (Field(tiff, TiffTag.TILEWIDTH), Field(tiff, TiffTag.TILELENGTH))
            : (_width, 1);
        int rowBytes = tiled ? tiff.TileRowSize() : tiff.ScanlineSize(), pixelBytes = frame.Row(0).Length / _width;
        byte[] block = new byte[checked(rowBytes * down)];
        for (short plane = 0; plane < pixels.Planes; plane++)
        {
            for (int top = 0; top < _height; top += down)
            {
                for (int left = 0; left < _width; left += across)
                {
                    if (tiled
                        ? tiff.ReadTile(block, 0, left, top, 0, plane) < 0
                        : !tiff.ReadScanline(block, top, plane))
                        throw Undecodable(name);
                    for (int y = top; y < Math.Min(top + down, _height); y++)
                    {
                        Span<byte> target =
                            frame.Row(y)[(left * pixelBytes)..(Math.Min(left + across, _width) * pixelBytes)];
                        pixels.Convert(block.AsSpan((y - top) * rowBytes, rowBytes), plane, target);
                    }
                }
            }
        }
    }

    /// <summary>LibTiff's own conversion, for YCbCr and Lab. It needs a second copy of the picture.</summary>
    private Frame ReadColors(int orientation)
    {
        if (!tiff.RGBAImageOK(out _))
            throw new InputException($"{name} has colours of a kind that can't be read. Save it as grey or RGB.");
        int[] raster = new int[_width * _height];

        // Asked for the file's own orientation, it flips nothing.
        if (!tiff.ReadRGBAImageOriented(_width, _height, raster, (Orientation)orientation, stopOnError: true))
            throw Undecodable(name);
        var frame = new Frame(_width, _height, PixelFormat.Rgba);
        MemoryMarshal.AsBytes(raster.AsSpan()).CopyTo(frame.Packed.Span);
        return frame;
    }
}
