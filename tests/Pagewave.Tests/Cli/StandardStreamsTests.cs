using System.Text;
using Pagewave.Cli;
using Pagewave.Cli.Output;

namespace Pagewave.Tests.Cli;

public sealed class StandardStreamsTests
{
    [Fact]
    public void ALogThatCannotBeWrittenCostsNoPages()
    {
        string sample = Path.Combine(Outside.Checkout, "samples", "pages.wav");
        using var output = new MemoryStream();
        using var log = new FullDisk();
        Assert.Equal(0, Program.Run(["decode", sample, sample], new StandardStreams(() => Stream.Null, output, log)));
        Assert.Equal(8, output.ToArray().Count(character => character == '\n'));
    }

    private sealed class FullDisk : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => throw new IOException("No space left on device");
    }
}
