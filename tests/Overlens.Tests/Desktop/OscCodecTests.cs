using System.Text;
using Overlens.Desktop;
using static Overlens.Tests.Support.OscPeer;

namespace Overlens.Tests.Desktop;

public sealed class OscCodecTests
{
    /// <summary>The specification's second example of a message.</summary>
    private static readonly byte[] Example = Convert.FromHexString(
        "2f666f6f00000000" + "2c69697366660000" + "000003e8" + "ffffffff" + "68656c6c6f000000" + "3f9df3b6"
            + "40b5b22d");

    [Fact]
    public void TheSpecificationsExampleIsReadAndWritten()
    {
        OscMessage message = Assert.Single(Read(Example)!);
        Assert.Equal("/foo", message.Address);
        Assert.Equal([1000, -1, "hello", 1.234f, 5.678f], message.Arguments);

        var writer = new OscWriter();
        writer.BeginBundle();
        Assert.True(writer.Begin("/foo", ",iisff").Add(1000).Add(-1).Add("hello").Add(1.234f).Add(5.678f).TryEnd());
        Assert.False(writer.Begin("/long", ",si").Add(new string('x', OscWriter.MaxBytes)).Add(1).TryEnd());
        Assert.Equal(Bundle(Example), writer.Written.ToArray());
    }

    [Fact]
    public void NestedBundlesKeepTheirOrderAndTypes()
    {
        byte[] color = [.. "/c\0\0,r\0\0"u8, 255, 128, 0, 255];
        List<OscMessage> messages =
            Read(Bundle(Message("/a", 1L << 40, 0.1), Bundle(Bundle(), Message("/b", true, false, "größe")), color))!;
        Assert.Equal(["/a", "/b", "/c"], messages.Select(message => message.Address));
        Assert.Equal(
            [1L << 40, 0.1, true, false, "größe", "#ff8000"], messages.SelectMany(message => message.Arguments));
    }

    [Theory]
    [InlineData("")]
    [InlineData("/abc")]
    [InlineData("/a__")]
    [InlineData("a___,___")]
    [InlineData("/a__i___1234")]
    [InlineData("/a_x,___")]
    [InlineData("/a__,i__")]
    [InlineData("/a__,i__123")]
    [InlineData("/a__,i__12345678")]
    [InlineData("/a__,d__1234")]
    [InlineData("/a__,s__text")]
    [InlineData("/a__,s__\u00ff___")]
    [InlineData("#bundle_1234")]
    [InlineData("#bundle_12345678___\u000c/a__,___")]
    [InlineData("#bundle_12345678\u00ff\u00ff\u00ff\u00fc/a__,___")]
    public void AMalformedPacketIsDroppedWhole(string text)
    {
        byte[] packet = Encoding.Latin1.GetBytes(text.Replace('_', '\0'));
        Assert.Null(Read(packet));
        Assert.Null(Read(Bundle(Example, packet)));
    }

    [Fact]
    public void AMessageThatNoFieldCanTakeIsDroppedAlone()
    {
        byte[] packet = Bundle(
            Message("/a", 1f, float.NaN), Message("/a", double.PositiveInfinity),
            [.. "/a\0\0,b\0\0"u8, 0, 0, 0, 1, 7, 0, 0, 0],
            Message("/a", new string('x', OscReader.MaxMessageBytes)),
            Message("/a", [.. Enumerable.Repeat<object>(true, OscReader.MaxArguments + 1)]), Example);
        Assert.Equal("/foo", Assert.Single(Read(packet)!).Address);
    }

    [Fact]
    public void NestingIsLimited()
    {
        Assert.Single(Read(Nested(OscReader.MaxDepth))!);
        Assert.Null(Read(Nested(OscReader.MaxDepth + 1)));

        static byte[] Nested(int depth) => depth == 0 ? Example : Bundle(Nested(depth - 1));
    }

    [Fact]
    public void MutatedPacketsAreDroppedOrReadSoundly()
    {
        const int Trials = 100_000;
        byte[][] seeds =
            [Example, Bundle(Example, Bundle(Message("/ball/radius", 0.5, 2L, true)), Message("/eye", 1f, 2f, 3f))];
        byte[] telling = [0, 4, 0x7f, 0x80, 0xf8, 0xff, .. ",/#sfdTb"u8];
        (var random, int accepted) = (new Random(1), 0);
        for (int trial = 0; trial < Trials; trial++)
        {
            List<byte> packet = [.. seeds[trial % seeds.Length]];
            for (int edits = random.Next(1, 5); edits > 0 && packet.Count > 0; edits--)
            {
                int at = random.Next(packet.Count), run = Math.Min(random.Next(1, 3) * 4, packet.Count - at);
                switch (random.Next(5))
                {
                    case 0: packet[at] = (byte)random.Next(256); break;
                    case 1: packet[at] = telling[random.Next(telling.Length)]; break;
                    case 2: packet.RemoveRange(at, run); break;
                    case 3: packet.InsertRange(at, packet.GetRange(at, run)); break;
                    default: packet.RemoveRange(at, packet.Count - at); break;
                }
            }

            List<OscMessage>? messages = Read([.. packet]);
            accepted += messages is null ? 0 : 1;
            foreach (OscMessage message in messages ?? [])
            {
                Assert.StartsWith("/", message.Address, StringComparison.Ordinal);
                Assert.DoesNotContain(message.Arguments, value =>
                    value is float f && !float.IsFinite(f) || value is double d && !double.IsFinite(d));
                Assert.Equal(
                    message.Arguments, Assert.Single(Read(Message(message.Address, message.Arguments))!).Arguments);
            }
        }

        Assert.InRange(accepted, Trials / 50, Trials / 2);
    }

    private static List<OscMessage>? Read(byte[] packet)
    {
        List<OscMessage> messages = [];
        if (OscReader.TryRead(packet, messages))
            return messages;
        Assert.Empty(messages);
        return null;
    }
}
