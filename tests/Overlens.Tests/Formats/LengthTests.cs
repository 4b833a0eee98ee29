using Overlens.Formats;

namespace Overlens.Tests.Formats;

public class LengthTests
{
    [Theory]
    [InlineData("0.08", 0.08)]
    [InlineData("80mm", 0.08)]
    [InlineData(" 8 cm ", 0.08)]
    [InlineData("8e-2m", 0.08)]
    [InlineData("3IN", 0.0762)]
    [InlineData("1.500", 1.5)]
    public void GivesMetresInEveryCulture(string text, double metres) => Assert.All(
        ["en-US", "de-DE", "tr-TR"],
        culture => Assert.Equal(metres, Samples.InCulture(culture, () => Length.Parse(text)), 1e-15));

    [Theory]
    [InlineData("0,08", "decimal comma")]
    [InlineData("7,5cm", "decimal comma")]
    [InlineData("0", "more than zero")]
    [InlineData("-3mm", "more than zero")]
    [InlineData("", "not a length")]
    [InlineData("mm", "not a length")]
    [InlineData("3km", "not a length")]
    [InlineData("NaN", "not a length")]
    [InlineData("1e999", "not a length")]
    public void SaysWhatIsWrong(string text, string cause) =>
        Samples.AssertRefused(() => Length.Parse(text), $"'{text}'", cause);
}
