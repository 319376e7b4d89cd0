using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace Pagewave.Tests.Support;

/// <summary>
/// A sound card that hears what it plays, in real time: a null sink in a private PulseAudio. The sound library finds its
/// server through the environment, so all sinks of a test run share one, which runs while there are any.
/// </summary>
internal sealed class NullSink : IDisposable
{
    private static readonly Lock Gate = new();
    private static readonly string Folder = Path.Combine(Path.GetTempPath(), $"pagewave-pulse-{Environment.ProcessId}");
    private static readonly string Socket = Path.Combine(Folder, "socket");
    private static Process? s_server;
    private static int s_users;

    private readonly string _arguments;
    private string? _module;

    /// <summary>Skips the test where PulseAudio is missing. Three channels are left, right and centre.</summary>
    public NullSink(int channels = 2, int rateHz = 48_000)
    {
        Outside.Program("pactl");
        _arguments = $"sink_name={Output} sink_properties=device.description={Output} format=float32le rate={rateHz} "
            + $"channels={channels} norewinds=1 {(channels == 3 ? "channel_map=front-left,front-right,front-center" : "")}";
        lock (Gate)
        {
            s_server ??= StartServer(Outside.Program("pulseaudio"));
            s_users++;
        }

        PlugIn();
    }

    /// <summary>The name to play to, for <c>SoundCards.OpenOutput</c> and for <c>pacat -d</c>.</summary>
    public string Output { get; } = $"sink{Guid.NewGuid():N}"[..16];

    /// <summary>
    /// The name to record from, for <c>SoundCards.OpenInput</c>. A part of it, <see cref="Output"/>, will do too.
    /// </summary>
    public string Input => $"Monitor of {Output}";

    public void PlugIn() =>
        _module = Encoding.ASCII.GetString(Outside.Run("pactl", $"load-module module-null-sink {_arguments}", [])).Trim();

    public void Unplug()
    {
        if (_module is not null)
        {
            Outside.Run("pactl", $"unload-module {_module}", []);
            _module = null;
        }
    }

    public void Dispose()
    {
        lock (Gate)
        {
            Unplug();
            if (--s_users == 0 && s_server is { } server)
            {
                s_server = null;
                server.Kill();
                server.WaitForExit();
                server.Dispose();
                Directory.Delete(Folder, recursive: true);
            }
        }
    }

    private static Process StartServer(string program)
    {
        Directory.CreateDirectory(Folder);
        Export("PULSE_SERVER", $"unix:{Socket}");
        Export("PULSE_COOKIE", Path.Combine(Folder, "cookie"));
        var start = new ProcessStartInfo(
            program,
            "-n --daemonize=no --use-pid-file=no --exit-idle-time=60 --realtime=no --high-priority=no --log-target=file:log "
                + $"-L \"module-native-protocol-unix socket={Socket} auth-anonymous=1\"")
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["HOME"] = Folder, ["XDG_RUNTIME_DIR"] = Folder, ["XDG_CONFIG_HOME"] = Folder },
        };
        var server = Process.Start(start) ?? throw new InvalidOperationException("pulseaudio did not start");
        SpinWait.SpinUntil(() => Path.Exists(Socket) || server.HasExited, TimeSpan.FromSeconds(60));
        Assert.True(Path.Exists(Socket), "pulseaudio did not open its socket");
        return server;
    }

    /// <summary>.NET keeps its own copy of the environment, which child processes get and native libraries do not.</summary>
    private static void Export(string name, string value)
    {
        if (Environment.GetEnvironmentVariable(name) != value)
        {
            Environment.SetEnvironmentVariable(name, value);
            Assert.Equal(0, SetNativeVariable(Encoding.UTF8.GetBytes(name + '\0'), Encoding.UTF8.GetBytes(value + '\0'), 1));
        }
    }

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetNativeVariable(byte[] name, byte[] value, int overwrite);
}
