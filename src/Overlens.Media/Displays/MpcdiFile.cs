using System.Globalization;
using System.IO.Compression;
using System.Numerics;
using System.Text;
using System.Xml.Linq;
using Overlens.Displays;
using Overlens.Geometry;

namespace Overlens.Media;

/// <summary>
/// VESA's MPCDI 1.0 in its advanced 3D profile, where a warp is each pixel's point in space. It is the one profile
/// that holds a fisheye's field, and it leaves the eye free to move.
/// </summary>
internal static class MpcdiFile
{
    /// <summary>The reference library reads no other depth.</summary>
    private const int MapBits = 8;

    /// <summary>
    /// Warps by pixel need level 3 or 4. The reference library refuses 3 without a beta map, which makes it 4.
    /// </summary>
    private const int Level = 4;

    /// <param name="stream">Takes the zip file, and stays open.</param>
    /// <param name="display">The display.</param>
    /// <param name="eye">The file's origin.</param>
    /// <param name="gamma">What the alpha maps are encoded with.</param>
    public static void Write(Stream stream, Display display, Vec3 eye, double gamma)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        Add("mpcdi.xml", entry =>
            entry.Write(
                Encoding.UTF8.GetBytes($"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{Describe(display, gamma)}\n")));
        Vector3 origin = eye.ToSingle();
        foreach ((int i, Projector projector) in display.Projectors.Index())
        {
            // Its world has y up and z towards the viewer.
            Vector3[] points = Array.ConvertAll(projector.Points, point => (point - origin) * new Vector3(1, -1, -1));
            float[] alpha = Array.ConvertAll(projector.Weights, weight => MathF.Pow(weight, (float)(1 / gamma)));
            (string warpName, string alphaName, string betaName) = Entries(i);
            Add(warpName, entry => PfmFile.Write(entry, points, projector.Width));
            Add(alphaName, entry => WeightPng.Write(entry, alpha, projector.Width, MapBits));
            Add(betaName, entry => WeightPng.Write(entry, new float[alpha.Length], projector.Width, MapBits));
        }

        void Add(string name, Action<Stream> write)
        {
            using Stream entry = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
            write(entry);
        }
    }

    /// <summary>Numbered, since readers of zip files disagree on names beyond ASCII.</summary>
    private static (string Warp, string Alpha, string Beta) Entries(int i) =>
        ($"warp-{i + 1}.pfm", $"alpha-{i + 1}.png", $"beta-{i + 1}.png");

    private static XElement Describe(Display display, double gamma) => new(
        "MPCDI",
        Attributes(("profile", "a3"), ("level", Level), ("version", "1.0"),
            ("date", DateTime.UtcNow.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture))),
        new XElement("display", new XElement(
            "buffer",
            Attributes(("id", "display"), ("Xresolution", display.Projectors.Max(one => one.Width)),
                ("Yresolution", display.Projectors.Max(one => one.Height))),
            display.Projectors.Select(one => new XElement(
                "region",
                Attributes(
                    ("id", one.Name), ("Xresolution", one.Width), ("Yresolution", one.Height), ("x", 0), ("y", 0),
                    ("xsize", 1), ("ysize", 1)))))),
        new XElement("files", display.Projectors.Select((one, i) => FileSet(one.Name, Entries(i), gamma))));

    /// <summary>
    /// Releases of the reference library differ in how they spell the origin's element, and it can't be missing.
    /// </summary>
    private static XElement FileSet(string region, (string Warp, string Alpha, string Beta) names, double gamma) => new(
        "fileset",
        Attributes(("region", region)),
        Element(
            "geometryWarpFile",
            ("path", names.Warp), ("geometricUnit", "m"), ("interpolation", "linear"),
            ("originOf3DData", "idealEyePoint"), ("originof3DData", "idealEyePoint")),
        Element(
            "alphaMap", ("path", names.Alpha), ("componentDepth", 1), ("bitDepth", MapBits), ("gammaEmbedded", gamma)),
        Element("betaMap", ("path", names.Beta), ("componentDepth", 1), ("bitDepth", MapBits)));

    private static XElement Element(string name, params (string Name, object Value)[] children) =>
        new(name, children.Select(child => new XElement(child.Name, child.Value)));

    private static IEnumerable<XAttribute> Attributes(params (string Name, object Value)[] attributes) =>
        attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value));
}
