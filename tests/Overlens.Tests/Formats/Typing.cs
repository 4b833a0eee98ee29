using System.Text.RegularExpressions;

namespace Overlens.Tests.Formats;

/// <summary>Changes a text as people do when they type it.</summary>
internal static partial class Typing
{
    public static string WithCommentsAndTrailingCommas(string json) =>
        $"// By hand.\n{LastValue().Replace(json, "$0, /* last */")}\n// The end.";

    /// <summary>
    /// With a comma for any one decimal point, or for all, the result is the same or the comma is named.
    /// </summary>
    public static void AssertDecimalCommasAreNamed(string text, Func<string, string> read)
    {
        string expected = read(text);
        string[] changed =
        [
            .. Point().Matches(text).Select(point => text.Remove(point.Index, 1).Insert(point.Index, ",")),
            Point().Replace(text, ","),
        ];
        Assert.All(changed, typed =>
        {
            try
            {
                Assert.Equal(expected, read(typed));
            }
            catch (InputException e)
            {
                Assert.True(e.Message.Contains("decimal comma", StringComparison.Ordinal), e.Message);
            }
        });
    }

    [GeneratedRegex(@"[0-9""\]}](?=\s*[\]}])")]
    private static partial Regex LastValue();

    /// <summary>Not that of XML's declaration.</summary>
    [GeneratedRegex(@"(?<=[0-9])(?<!version=""1)\.(?=[0-9])")]
    private static partial Regex Point();
}
