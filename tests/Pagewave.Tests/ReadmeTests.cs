using Pagewave.Radio;

namespace Pagewave.Tests;

/// <summary>What the README shows is what happens.</summary>
public sealed class ReadmeTests
{
    private static readonly string Readme = File.ReadAllText(Path.Combine(Outside.Checkout, "README.md"))
        .ReplaceLineEndings("\n");

    [Fact]
    public void TheSampleGivesTheLinesShownAndThePagesThatMadeIt()
    {
        string sample = Path.Combine(Outside.Checkout, "samples", "pages.wav");
        Assert.Contains(Shell.Run([], "decode", sample).Output, Readme, StringComparison.Ordinal);
        using var signal = SignalReader.Open(sample);
        Pages.AssertSame(File.ReadLines(Path.ChangeExtension(sample, "jsonl")).Select(Page.FromJson), Receiver.Decode(signal));
    }

    [Fact]
    public void TheLibraryExampleRuns()
    {
        using var console = new StringWriter();
        Example(console);
        Assert.Equal("flex6400 1234567 Hello", console.ToString().TrimEnd());

        var source = File.ReadLines(Path.Combine(Outside.Checkout, "tests", "Pagewave.Tests", "ReadmeTests.cs"));
        var body = source
            .SkipWhile(line => !line.StartsWith("    private static void Example", StringComparison.Ordinal))
            .Skip(2)
            .TakeWhile(line => line != "    }");
        Assert.Contains(
            string.Join('\n', body.Select(line => line.Trim().Replace("console.", "Console.", StringComparison.Ordinal))),
            Readme,
            StringComparison.Ordinal
        );
    }

    private static void Example(TextWriter console)
    {
        var format = new SignalFormat(SignalKind.Audio, 22050);
        var page = new Page { Mode = PagingMode.Parse("flex6400"), Address = 1234567, Text = "Hello" };
        var transmitter = new Transmitter([page], format);
        float[] samples = new float[transmitter.SampleCount];
        transmitter.Read(samples);

        var receiver = new Receiver(format, heard => console.WriteLine($"{heard.Mode} {heard.Address} {heard.Text}"));
        receiver.Process(samples); // in blocks of any size, as they arrive
        receiver.Finish();
    }
}
