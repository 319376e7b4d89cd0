namespace Pagewave.Tests.Monitor;

/// <summary>A real broker on loopback, with its default limits and nothing kept across a restart.</summary>
internal sealed class Mosquitto(Scratch scratch) : IDisposable
{
    private Daemon? _daemon;

    public int Port { get; private set; }

    public string Url => $"mqtt://127.0.0.1:{Port}";

    /// <summary>
    /// It cannot listen on port 0, and must come back on the same port. So it tries ports below those that the system hands
    /// out, until it gets one.
    /// </summary>
    public async Task StartAsync(string access = "allow_anonymous true")
    {
        string program = Outside.Program("mosquitto");
        for (int attempt = 0; attempt < 20; attempt++)
        {
            int port = Port > 0 ? Port : Random.Shared.Next(20_000, 30_000);
            await File.WriteAllTextAsync(scratch["broker.conf"], $"listener {port} 127.0.0.1\n{access}\n");
            _daemon?.Dispose();
            _daemon = new Daemon(program, $"-c \"{scratch["broker.conf"]}\"");
            if (await _daemon.LineAsync(" running") is not null)
            {
                Port = port;
                return;
            }
        }

        Assert.Fail($"mosquitto did not start: {string.Join('\n', _daemon?.Lines ?? [])}");
    }

    public void Kill() => _daemon?.Dispose();

    /// <summary>Prints the topic and payload of every message, through the broker's own client.</summary>
    public Daemon Subscribe() => new(Outside.Program("mosquitto_sub"), $"-h 127.0.0.1 -p {Port} -t # -v");

    public void Publish(string topic, string payload) =>
        Outside.Run("mosquitto_pub", $"-h 127.0.0.1 -p {Port} -q 1 -t {topic} -s", System.Text.Encoding.UTF8.GetBytes(payload));

    public void Dispose() => Kill();
}
