namespace Pagewave.Tests.Cli;

/// <summary>ERMES, Golay and FLEX-TD from the command line.</summary>
public sealed class OtherProtocolTests
{
    [Theory]
    [InlineData("--mode ermes", "Hello", "\"zone\":2,\"country\":1,\"operator\":2,\"area\":0")]
    [InlineData(
        "--mode ermes --country 62 --number 7 --urgent --alert 3",
        "Hello",
        "\"message_number\":7,\"urgent\":true,\"alert\":3"
    )]
    [InlineData("--mode ermes --time 2024-03-26T14:37:27+01:00 --ermes-channel 2", "Hello", "\"cycle\":37,\"subsequence\":2")]
    [InlineData("--mode golay --batch", "HELLO", "\"function\":3,\"batch\":true")]
    [InlineData("--mode flex6400 --copies 3", "Hello", "\"copies\":1")]
    public void FlagsReachTheAir(string flags, string text, string fields)
    {
        var sent = Shell.Run([], $"encode {flags} --to 1234567 --text Hello -o -");
        string record = Assert.Single(Shell.Decode(sent.Bytes, "--json --combining equal").Lines);
        Assert.Contains(
            $"\"address\":1234567,\"type\":\"alpha\",\"text\":\"{text}\",\"damaged\":false",
            record,
            StringComparison.Ordinal
        );
        Assert.Contains(fields, record, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--mode flex1600 --copies 5", "copies 5 is out of range; use 1 to 4")]
    [InlineData("--mode ermes --ermes-channel 0", "use 1 to 16")]
    [InlineData("--mode ermes --time soon", "should be now, or a time")]
    public void WrongFlagsAreRefused(string flags, string cause) =>
        Shell.Run([], $"encode {flags} --to 1234567 -o -").AssertFailure(cause);

    [Fact]
    public void NoTextHidesBothReadingsOfAGolayPage()
    {
        byte[] audio = Shell.Encode("""{"mode":"golay","address":100015,"text":"ABCDEFGH"}""");
        Assert.Contains("\"other_text\":\"1", Shell.Decode(audio).Output, StringComparison.Ordinal);
        Assert.DoesNotContain("text", Assert.Single(Shell.Decode(audio, "--json --no-text").Lines), StringComparison.Ordinal);
        Assert.Contains(" 0100015 ", Shell.Decode(audio, "--mode golay").Output, StringComparison.Ordinal);
    }
}
