using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Tests.Tracking;
using Overlens.Tracking;

namespace Overlens.Tests.Markers;

public class MatrixCodeTests
{
    private const string Prefix = "AR_MATRIX_CODE_";

    public static TheoryData<string> Specs =>
        [.. MatrixCodes.Names, Prefix + "3x3@0.125", Prefix + "4x4_BCH_13_9_3@0.1"];

    [Theory]
    [InlineData("3x3", 64, new[] { 0, 1, 2, 3 })]
    [InlineData("3x3_PARITY65", 32, new[] { 0, 33, 34, 3, 36, 5, 6, 39, 40 })]
    [InlineData("3x3_HAMMING63", 8, new[] { 0, 7, 25, 30, 42, 45, 51, 52 })]
    [InlineData("4x4", 8192, new[] { 0, 1, 2, 3 })]
    [InlineData("4x4_BCH_13_9_3", 512, new[] { 0, 0b1_0011, 0b10_0110 })]
    [InlineData("4x4_BCH_13_5_5", 32, new[] { 0, 0b1_1101_0001, 0b10_0111_0011 })]
    public void IdsSpellArToolKitsWords(string name, int count, int[] firstWords)
    {
        var family = (CodeFamily)MarkerFamily.FromName(Prefix + name);
        Assert.Equal(count, family.Count);
        Assert.Equal(firstWords, Enumerable.Range(0, firstWords.Length).Select(id => Word(family, id)));
    }

    /// <summary>
    /// ARToolKit's decoder takes a word as faultless if it is zero at these powers of a root of x⁴ + x + 1.
    /// </summary>
    [Theory]
    [InlineData("4x4_BCH_13_9_3", 4, 2)]
    [InlineData("4x4_BCH_13_5_5", 8, 4)]
    public void BchWordsHaveNoSyndromeAndStartWithTheId(string name, int checkBits, int syndromes)
    {
        var family = (CodeFamily)MarkerFamily.FromName(Prefix + name);
        int[] powers = [1, .. new int[14]];
        for (int i = 1; i < 15; i++)
            powers[i] = powers[i - 1] << 1 ^ (powers[i - 1] >= 8 ? 0b1_0011 : 0);
        for (int id = 0; id < family.Count; id++)
        {
            int word = Word(family, id);
            Assert.Equal(id, word >> checkBits);
            for (int s = 1; s <= syndromes; s++)
                Assert.Equal(
                    0, Enumerable.Range(0, 13)
                        .Aggregate(0, (sum, bit) => sum ^ (word >> bit & 1) * powers[s * bit % 15]));
        }
    }

    [Theory]
    [InlineData("3x3_HAMMING63", 1)]
    [InlineData("4x4_BCH_13_9_3", 1)]
    [InlineData("4x4_BCH_13_5_5", 2)]
    public void CorrectsItsStatedBitsButNeverACorner(string name, int bits)
    {
        var family = (CodeFamily)MarkerFamily.FromName(Prefix + name);
        foreach (uint wrong in Enumerable.Range(0, 1 << family.Layout.Bits.Length)
            .Where(mask => int.PopCount(mask) <= bits).Select(mask => (uint)mask))
        {
            for (int id = 0; id < family.Count; id++)
                Assert.Equal((wrong & family.FixedBits) == 0 ? id : -1, family.Nearest(family.Codes[id] ^ wrong).Id);
        }
    }

    [Theory]
    [MemberData(nameof(Specs))]
    public void IsFoundInEveryTurn(string spec)
    {
        var family = (MarkerFamily)MarkerSpec.Load(spec);
        int[] ids = [0, family.Count / 3, family.Count / 2 + 1, family.Count - 1];
        PatternTests.AssertFoundInEveryTurn(family, ids, id => Motifs.Matrix(family, id), 0.15);
    }

    [Theory]
    [InlineData("4x4_BCH_13_9_3", 0x0040)]
    [InlineData("4x4_BCH_13_5_5", 0x0040)]
    [InlineData("4x4_BCH_13_5_5", 0x2010)]
    public void AMisprintIsReadAsItsMarker(string name, int flipped)
    {
        MarkerFamily family = MarkerFamily.FromName(Prefix + name);
        using var shot = new Shot(Shot.Webcam);
        for (int i = 0; i < 20; i++)
            shot.Add(
                Motifs.Matrix(family, i * (family.Count / 20), flipped),
                Shot.At(Shot.Webcam, 75 + 120 * (i % 5), 65 + 115 * (i / 5), 64, 90 * i + 8));
        using Frame frame = shot.Develop();
        Marker[] found = DetectionTests.Find(frame, Shot.Webcam, family.Name);
        Assert.Equal(Enumerable.Range(0, 20).Select(i => i * (family.Count / 20)), found.Select(marker => marker.Id));
    }

    /// <summary>The word on the print, read by ARToolKit's rules.</summary>
    private static int Word(CodeFamily family, int id)
    {
        CellLayout layout = family.Layout;
        bool[] white = new bool[layout.Blank.Length];
        family.Draw(id, white);
        int last = layout.Span - 2;
        (int X, int Y)[] corners = [(1, 1), (1, last), (last, last)];
        Assert.Equal([false, false, true], corners.Select(cell => white[layout.Index(cell.X, cell.Y)]));
        return layout.Bits.Except(corners)
            .Aggregate(0, (word, cell) => word << 1 | (white[layout.Index(cell.X, cell.Y)] ? 0 : 1));
    }
}
