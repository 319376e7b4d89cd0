using System.CommandLine;
using Pagewave.Cli.Output;

namespace Pagewave.Cli.Commands;

internal sealed class MultimonCommand : Command
{
    public MultimonCommand(StandardStreams streams)
        : base("multimon", "Decode with multimon-ng's flags, and print its lines.") => SetAction(_ => streams.Report("multimon is not built yet"));
}
