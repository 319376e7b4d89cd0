using Pagewave.Hosting;

namespace Pagewave.Tests.Hosting;

public class SettingsTests
{
    private static string Read(Settings top)
    {
        var web = top.Table("web");
        var sources = top.Tables("source").Select(source => $"{source.RequiredText("input")}@{source.Hertz("rate")}");
        return $"{top.Duration("keep")} {web.Whole("port", 1, 65535)} {web.Secret("password")?.Reveal()} "
            + $"{string.Join('+', web.Texts("hosts"))} {string.Join(',', sources)}";
    }

    [Theory]
    [InlineData(
        "keep = '2d'\n[web]\nport = 80\npassword = 'p'\nhosts = ['a', 1]\n[[source]]\ninput = 'x'\nrate = '48k'\n"
            + "[[source]]\ninput = 'y'\nrate = 22_050"
    )]
    [InlineData(
        "keep = '48 hours'\nweb.port = 80\nweb.\"password\" = \"p\"\nweb.hosts = ['a', '1']\n"
            + "source = [{ input = 'x', rate = 48e3 }, { input = 'y', rate = '22050' }]"
    )]
    public void EveryWayOfWritingTablesReadsTheSame(string text) =>
        Assert.Equal("2.00:00:00 80 p a+1 x@48000,y@22050", Settings.Parse(text, Read));

    [Theory]
    [InlineData("\n\nkep = '1d'", "line 3: there is no setting 'kep'; did you mean 'keep'?")]
    [InlineData("[web]\nport = 1\ncolour = 2", "line 3: there is no setting 'colour' in [web]; use one of port, password")]
    [InlineData("[[source]]\ninput = 'a'\n[[source]]\ninptu = 'b'", "line 4: there is no setting 'inptu' in [source]; did")]
    [InlineData("\n[[source]]\nrate = 1", "line 2: the setting 'input' is missing in [source]")]
    [InlineData("# c\n[wbe]", "line 2: there is no setting 'wbe'")]
    [InlineData("[web]\nport = 70000", "line 2: port should be a whole number from 1 to 65535")]
    [InlineData("keep = 30", "line 1: keep '30' should be a time with its unit")]
    [InlineData("keep = '1d'\nkeep = '2d'", "line 2 is not valid TOML")]
    [InlineData("[web]\npassword = hunter2", "line 2 is not valid TOML")]
    public void AMistakeNamesItsLine(string text, string message)
    {
        var error = Assert.Throws<InvalidDataException>(() => Settings.Parse(text, Read));
        Assert.StartsWith(message, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ASecretComesFromAFileBesideTheSettingsAndDoesNotPrint()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["a.toml"], "token_file = 'token'\r\n", System.Text.Encoding.Unicode);
        File.WriteAllText(scratch["token"], "sesame\n");
        var secret = Settings.Read(scratch["a.toml"], Assert.Fail, top => top.Secret("token"));
        Assert.Equal(("sesame", "***"), (secret?.Reveal(), $"{secret}"));
    }
}
