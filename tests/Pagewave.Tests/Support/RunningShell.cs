using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using Pagewave.Cli;
using Pagewave.Cli.Output;

namespace Pagewave.Tests.Support;

/// <summary>A run of the program, inside the test's process, that is watched as it goes and then interrupted.</summary>
internal sealed class RunningShell : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private readonly CancellationTokenSource _interrupt = new();
    private readonly MemoryStream _output = new();
    private readonly MemoryStream _error = new();
    private readonly Task<int> _status;

    /// <param name="words">Arguments that hold no spaces.</param>
    /// <param name="more">Further arguments, taken whole.</param>
    public RunningShell(string words, params string[] more)
        : this(TimeProvider.System, Stream.Null, words, more) { }

    public RunningShell(TimeProvider clock, Stream input, string words, params string[] more)
    {
        var error = new StreamWriter(Stream.Synchronized(_error)) { AutoFlush = true };
        var streams = new StandardStreams(() => input, Stream.Synchronized(_output), error)
        {
            Interrupted = _interrupt.Token,
            Clock = clock,
        };
        _status = Task.Factory.StartNew(
            () => Program.Run([.. words.Split(' '), .. more], streams),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    private string Error => Encoding.UTF8.GetString(Snapshot(_error));

    /// <summary>Waits until the messages, followed by the output, match a pattern, and returns the match.</summary>
    public Match Await(string pattern, Action? meanwhile = null)
    {
        Match Look() => Regex.Match(Error + Encoding.UTF8.GetString(Snapshot(_output)), pattern);
        var waited = Stopwatch.StartNew();
        while (!Look().Success && !_status.Wait(20) && waited.Elapsed < Patience)
        {
            meanwhile?.Invoke();
        }

        Assert.True(Look().Success, $"'{pattern}' never came: {Error}");
        return Look();
    }

    /// <summary>Waits for the program to end by itself.</summary>
    public Shell End()
    {
        Assert.True(_status.Wait(Patience), Error);
        return new Shell(_status.Result, Snapshot(_output), Error);
    }

    /// <summary>Presses Ctrl-C.</summary>
    public Shell Stop()
    {
        _interrupt.Cancel();
        return End();
    }

    public void Dispose()
    {
        Stop();
        _interrupt.Dispose();
        _error.Dispose();
        _output.Dispose();
    }

    private static byte[] Snapshot(MemoryStream stream)
    {
        // A synchronised stream locks the one inside it.
        lock (stream)
        {
            return stream.ToArray();
        }
    }
}
