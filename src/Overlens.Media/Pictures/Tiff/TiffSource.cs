using BitMiracle.LibTiff.Classic;

namespace Overlens.Media.Pictures;

/// <summary>Lends a stream to LibTiff, and keeps LibTiff from printing what it thinks of our files.</summary>
internal sealed class TiffSource : TiffStream
{
    /// <summary>What LibTiff is told that each of our files is called.</summary>
    public const string Name = "Overlens";

    private TiffSource()
    {
        var silencer = new Silencer();
        silencer.Others = Tiff.SetErrorHandler(silencer);
    }

    public static TiffSource Instance { get; } = new();

    public override void Close(object clientData)
    {
    }

    /// <summary>The handler is one for the process, so other users of LibTiff still get their messages.</summary>
    private sealed class Silencer : TiffErrorHandler
    {
        public TiffErrorHandler? Others { get; set; }

        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) =>
            For(tif)?.ErrorHandler(tif, method, format, args);

        public override void ErrorHandlerExt(
            Tiff tif, object clientData, string method, string format, params object[] args) =>
            For(tif)?.ErrorHandlerExt(tif, clientData, method, format, args);

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args) =>
            For(tif)?.WarningHandler(tif, method, format, args);

        public override void WarningHandlerExt(
            Tiff tif, object clientData, string method, string format, params object[] args) =>
            For(tif)?.WarningHandlerExt(tif, clientData, method, format, args);

        private TiffErrorHandler? For(Tiff? tiff) => tiff is null || tiff.FileName() == Name ? null : Others;
    }
}
