using System.CommandLine;
using Pagewave.Cli.Commands;
using Pagewave.Cli.Output;

namespace Pagewave.Cli;

internal static class Program
{
    public const int Failure = 1;
    public const int Misuse = 2;

    public static int Run(string[] args, StandardStreams streams)
    {
        var root = new RootCommand("Decodes and encodes FLEX and POCSAG radio pages.")
        {
            new DecodeCommand(streams),
            new EncodeCommand(streams),
        };

        // Page text may begin with '@', which would otherwise name a file of arguments.
        var parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        try
        {
            if (parsed.Errors.Count > 0)
            {
                throw new UserException(parsed.Errors[^1].Message.TrimEnd('.'), parsed.CommandResult.Command);
            }

            int status = parsed.Invoke(
                new InvocationConfiguration
                {
                    EnableDefaultExceptionHandler = false,
                    Output = streams.Output,
                    Error = streams.Error,
                }
            );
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

    private static int Main(string[] args) => Run(args, StandardStreams.OfProcess());
}
