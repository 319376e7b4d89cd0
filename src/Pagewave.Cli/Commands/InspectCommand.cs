using System.CommandLine;
using Pagewave.Cli.Output;

namespace Pagewave.Cli.Commands;

internal sealed class InspectCommand : Command
{
    public InspectCommand(StandardStreams streams)
        : base("inspect", "Say what is in a signal, and why it does not decode.") => SetAction(_ => streams.Report("inspect is not built yet"));
}
