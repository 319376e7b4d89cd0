using System.Text;
using Pagewave.Cli;
using Pagewave.Cli.Output;

namespace Pagewave.Tests.Support;

/// <summary>One run of the program, inside the test's process.</summary>
internal sealed record Shell(int Status, byte[] Bytes, string Error)
{
    public string Output => Encoding.UTF8.GetString(Bytes);

    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <param name="input">Standard input.</param>
    /// <param name="words">Arguments that hold no spaces.</param>
    /// <param name="more">Further arguments, taken whole.</param>
    public static Shell Run(byte[] input, string words, params string[] more)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        int status = Program.Run(
            [.. words.Split(' '), .. more],
            new StandardStreams(() => new Trickle(input, 5000), output, error)
        );
        return new Shell(status, output.ToArray(), error.ToString());
    }

    /// <summary>Raw audio at 22050 Hz from a file of pages.</summary>
    public static byte[] Encode(string pages, string options = "-o -")
    {
        var run = Run(Encoding.UTF8.GetBytes(pages), $"encode - {options}");
        Assert.True(run.Status == 0, run.Error);
        return run.Bytes;
    }

    public static Shell Decode(byte[] audio, string options = "--json") => Run(audio, $"decode - --rate 22050 {options}");

    /// <summary>A failure is one line that names the cause, and no results.</summary>
    public void AssertFailure(string cause)
    {
        Assert.NotEqual(0, Status);
        Assert.Empty(Bytes);
        Assert.Contains(cause, Assert.Single(Error.TrimEnd().Split('\n')), StringComparison.Ordinal);
    }
}
