using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Pagewave.Tests.Terminal;

/// <summary>The other end of a line to the terminal. Its characters are bytes.</summary>
internal sealed class Peer(Stream stream) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static async Task<Peer> ConnectAsync(IPEndPoint server, IPAddress? from = null)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        socket.Bind(new IPEndPoint(from ?? IPAddress.Loopback, 0));
        await socket.ConnectAsync(server);
        return new Peer(new NetworkStream(socket, ownsSocket: true));
    }

    public static async Task<Peer> AcceptAsync(TcpListener listener) =>
        new(new NetworkStream(await listener.AcceptSocketAsync().WaitAsync(Patience), ownsSocket: true));

    public static TcpListener Listen()
    {
        var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return listener;
    }

    public Task SendAsync(string bytes) => stream.WriteAsync(Encoding.Latin1.GetBytes(bytes)).AsTask();

    /// <summary>Reads until there is enough, or the terminal closes.</summary>
    public async Task<string> ReadAsync(Func<string, bool> isEnough)
    {
        using var patience = new CancellationTokenSource(Patience);
        string text = "";
        byte[] next = new byte[1];
        try
        {
            while (!isEnough(text) && await stream.ReadAsync(next, patience.Token) == 1)
            {
                text += (char)next[0];
            }
        }
        catch (IOException)
        {
            // A close with bytes unread arrives as a reset.
        }

        return text;
    }

    public Task<string> ReadUntilAsync(string end) => ReadAsync(text => text.EndsWith(end, StringComparison.Ordinal));

    public Task<string> ReadToEndAsync() => ReadAsync(_ => false);

    /// <summary>Sends something, and checks the very bytes of the answer.</summary>
    public async Task ExpectAsync(string sent, string answer)
    {
        await SendAsync(sent);
        Assert.Equal(answer, await ReadAsync(text => text.Length == answer.Length));
    }

    /// <summary>Sends SNPP lines one by one, and returns the codes of their replies.</summary>
    public async Task<string> CodesAsync(params string[] lines)
    {
        var codes = new List<string>();
        foreach (string line in lines)
        {
            await SendAsync($"{line}\r\n");
            codes.Add((await ReadUntilAsync("\r\n")).Split(' ')[0]);
        }

        return string.Join(' ', codes);
    }

    public void Dispose() => stream.Dispose();
}
