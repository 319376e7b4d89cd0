using System.CommandLine;
using Pagewave.Cli.Output;

namespace Pagewave.Cli.Commands;

internal sealed class BertCommand : Command
{
    public BertCommand(StandardStreams streams)
        : base("bert", "Measure a radio's bit error rate against known data.") => SetAction(_ => streams.Report("bert is not built yet"));
}
