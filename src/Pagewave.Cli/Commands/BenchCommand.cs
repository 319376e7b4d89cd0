using System.CommandLine;
using Pagewave.Cli.Output;

namespace Pagewave.Cli.Commands;

internal sealed class BenchCommand : Command
{
    public BenchCommand(StandardStreams streams)
        : base("bench", "Measure receivers.") => SetAction(_ => streams.Report("bench is not built yet"));
}
