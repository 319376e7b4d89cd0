using System.Net;
using System.Net.Sockets;
using Pagewave.Common.Serial;
using Pagewave.Hosting;

namespace Pagewave.Terminal.Entry;

/// <summary>A serial port by its name and speed.</summary>
internal sealed record SerialPlace(string Port, SerialSettings Settings);

/// <summary>Keeps a link of our own making up: a connection to a server, or a serial port that may be unplugged.</summary>
internal sealed class Redialler(string name, TimeProvider clock, Action<string> report, CancellationToken stop)
{
    public static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan ConnectLimit = TimeSpan.FromSeconds(30);

    /// <summary>A link that has stood this long was good, so the next pause is short again.</summary>
    private static readonly TimeSpan Settled = TimeSpan.FromMinutes(1);

    /// <summary>The pause doubles with each failure, up to this.</summary>
    public TimeSpan LongestPause { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>Reads <c>host:port</c>, or a host alone where there is a usual port.</summary>
    public static DnsEndPoint ParseServer(string setting, string text, int? usualPort = null) =>
        Uri.TryCreate($"tcp://{text.Trim()}", UriKind.Absolute, out var uri)
        && uri is { PathAndQuery: "/", UserInfo: "", IdnHost.Length: > 0 }
        && (uri.Port > 0 ? uri.Port : usualPort) is { } port
            ? new DnsEndPoint(uri.IdnHost, port)
            : throw new FormatException($"{setting} '{text}' should be a host and a port, such as 127.0.0.1:4444");

    public static async Task<Stream> ConnectAsync(DnsEndPoint server, TimeProvider clock, CancellationToken stop)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync(server, stop).AsTask().WaitAsync(ConnectLimit, clock, stop);
            return TcpEntry.Watched(socket);
        }
        catch (Exception error) when (error is SocketException or TimeoutException or OperationCanceledException)
        {
            socket.Dispose();
            string cause = (error as SocketException)?.SocketErrorCode switch
            {
                SocketError.ConnectionRefused => "nothing is listening there",
                SocketError.HostNotFound or SocketError.TryAgain => "the name is unknown",
                _ => error.Message,
            };
            throw new IOException($"cannot connect to {server.Host}:{server.Port}: {cause}", error);
        }
    }

    public Task RunAsync(DnsEndPoint server, Func<Stream, Task> serve) =>
        RepeatAsync(async () =>
        {
            await using var stream = await ConnectAsync(server, clock, stop);
            await serve(stream);
        });

    /// <summary>The port is opened at once, so that a wrong name stops the terminal from starting.</summary>
    public Task RunAsync(SerialPlace place, Func<Stream, Task> serve)
    {
        var opened = SerialLine.Open(place.Port, place.Settings);
        return RepeatAsync(async () =>
        {
            using var line = Interlocked.Exchange(ref opened, null) ?? SerialLine.Open(place.Port, place.Settings);
            RaiseReady(line);
            await serve(line.Stream);
        });
    }

    /// <summary>A modem answers only while DTR is up, and many devices send only while RTS is.</summary>
    private static void RaiseReady(SerialLine line)
    {
        try
        {
            line.Set(ControlLine.Dtr, asserted: true);
            line.Set(ControlLine.Rts, asserted: true);
        }
        catch (IOException)
        {
            // A virtual port has no such lines, and needs none.
        }
    }

    private async Task RepeatAsync(Func<Task> attempt)
    {
        var pause = FirstPause;
        do
        {
            long started = clock.GetTimestamp();
            try
            {
                await attempt();
            }
            catch (Exception error) when (TcpEntry.IsLostLine(error))
            {
                pause = clock.GetElapsedTime(started) >= Settled ? FirstPause : pause;
                if (!stop.IsCancellationRequested)
                {
                    report($"{name}: {error.Message}; trying again in {Durations.Describe(pause)}");
                }
            }

            await Task.Delay(pause, clock, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
        } while (!stop.IsCancellationRequested);
    }
}
