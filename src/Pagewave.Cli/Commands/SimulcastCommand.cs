using System.CommandLine;
using Pagewave.Cli.Output;

namespace Pagewave.Cli.Commands;

internal sealed class SimulcastCommand : Command
{
    public SimulcastCommand(StandardStreams streams)
        : base("simulcast", "Plan the delays and offsets of a channel's transmitters.") => SetAction(_ => streams.Report("simulcast is not built yet"));
}
