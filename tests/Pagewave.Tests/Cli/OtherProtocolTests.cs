namespace Pagewave.Tests.Cli;

/// <summary>ERMES, Golay and FLEX-TD from the command line.</summary>
public sealed class OtherProtocolTests
{
    [Fact]
    public void NoTextHidesBothReadingsOfAGolayPage()
    {
        byte[] audio = Shell.Encode("""{"mode":"golay","address":100015,"text":"ABCDEFGH"}""");
        Assert.Contains("\"other_text\":\"1", Shell.Decode(audio).Output, StringComparison.Ordinal);
        Assert.DoesNotContain("text", Assert.Single(Shell.Decode(audio, "--json --no-text").Lines), StringComparison.Ordinal);
        Assert.Contains(" 0100015 ", Shell.Decode(audio, "--mode golay").Output, StringComparison.Ordinal);
    }
}
