using System.CommandLine;
using Pagewave.Cli.Commands;
using Pagewave.Cli.Output;

namespace Pagewave.Cli;

internal static class Program
{
    public const int Failure = 1;
    public const int Misuse = 2;

    private static readonly (string Name, Func<StandardStreams, Command> Create)[] Commands =
    [
        ("decode", streams => new DecodeCommand(streams)),
        ("encode", streams => new EncodeCommand(streams)),
        ("inspect", streams => new InspectCommand(streams)),
        (MultimonCommand.Word, _ => new MultimonCommand()),
        ("monitor", streams => new MonitorCommand(streams)),
        ("bench", streams => new BenchCommand(streams)),
        ("bert", streams => new BertCommand(streams)),
        ("simulcast", streams => new SimulcastCommand(streams)),
        ("terminal", streams => new TerminalCommand(streams)),
        ("ipsc", streams => new IpscCommand(streams)),
    ];

    public static int Run(string[] args, StandardStreams streams, bool asMultimon = false)
    {
        try
        {
            int status =
                asMultimon ? MultimonCommand.Run(args, streams, standsIn: true)
                : args is [MultimonCommand.Word, .. var rest] ? MultimonCommand.Run(rest, streams, standsIn: false)
                : Invoke(args, streams);
            streams.Output.Flush();
            return status;
        }
        catch (OutputClosedException)
        {
            // The reader has all it wants, as with `| head`.
            return 0;
        }
        catch (UserException error)
        {
            streams.Report(error.Message);
            return error.IsMisuse ? Misuse : Failure;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or FormatException)
        {
            streams.Report(error.Message);
            return error is FormatException ? Misuse : Failure;
        }
        catch (Exception error) when (Environment.GetEnvironmentVariable("PAGEWAVE_TRACE") is null)
        {
            streams.Report($"internal error: {error.Message} Please report it, with what a run under PAGEWAVE_TRACE=1 prints");
            return Failure;
        }
    }

    private static int Main(string[] args) => Run(args, StandardStreams.OfProcess(), ProgramName.IsMultimon);

    private static int Invoke(string[] args, StandardStreams streams)
    {
        var root = new RootCommand("A toolkit for radio paging.");

        // Making a command loads its libraries, so the others are made only to be listed or suggested.
        var named = Array.FindAll(Commands, command => args is [var first, ..] && command.Name == first);
        foreach (var (_, create) in named.Length > 0 ? named : Commands)
        {
            root.Subcommands.Add(create(streams));
        }

        // Page text may begin with '@', which would otherwise name a file of arguments.
        var parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Errors.Count > 0)
        {
            throw new UserException(parsed.Errors[^1].Message.TrimEnd('.'), parsed.CommandResult.Command);
        }

        return parsed.Invoke(
            new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                Output = streams.Output,
                Error = streams.Error,
            }
        );
    }
}
