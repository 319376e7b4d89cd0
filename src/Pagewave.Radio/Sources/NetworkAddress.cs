using System.Net.Sockets;

namespace Pagewave.Radio.Sources;

/// <summary>An <c>rtl_tcp://host:port</c> or <c>udp://host:port</c>. The host defaults to this machine.</summary>
internal sealed record NetworkAddress(string Scheme, string Host, int Port)
{
    public const string Udp = "udp";

    private const string RtlTcp = "rtl_tcp";
    private const string Separator = "://";
    private const int RtlTcpPort = 1234;
    private const int GqrxPort = 7355;

    public static bool HasScheme(string source) => source.IndexOf(Separator, StringComparison.Ordinal) > 1;

    public static bool IsRtlTcp(string source) => HasScheme(source) && Parse(source).Scheme == RtlTcp;

    public static NetworkAddress Parse(string source)
    {
        string[] parts = source.Split(Separator, 2);
        string scheme = parts[0].ToLowerInvariant() switch
        {
            RtlTcp or "rtltcp" or "rtl-tcp" => RtlTcp,
            Udp => Udp,
            _ => throw new FormatException(
                $"'{source}' is not a kind of source that is read; use a file, -, rtl_tcp://, udp:// or soundcard"),
        };
        int usualPort = scheme == Udp ? GqrxPort : RtlTcpPort;
        string place = parts[1] is "" or [':', ..] ? "localhost" + parts[1] : parts[1];
        return Uri.TryCreate($"tcp://{place}", UriKind.Absolute, out var uri)
            && uri is { PathAndQuery: "/", UserInfo: "", Fragment: "", IdnHost.Length: > 0 and < 255 }
            ? new NetworkAddress(scheme, uri.IdnHost, uri.Port < 0 ? usualPort : uri.Port)
            : throw new FormatException($"'{source}' should be a host and a port, as in {scheme}://localhost:{usualPort}");
    }

    public IOException Explain(SocketException error) =>
        new(
            error.SocketErrorCode switch
            {
                SocketError.ConnectionRefused => "nothing listens there; start rtl_tcp (with -a ADDRESS for other machines)",
                SocketError.HostNotFound or SocketError.NoData or SocketError.TryAgain =>
                    $"the host '{Host}' is not known; check its name",
                SocketError.AddressAlreadyInUse => $"another program listens on port {Port}; stop it or choose another port",
                SocketError.AddressNotAvailable when Scheme == Udp =>
                    $"{Host} is not this machine; give the address that the audio is sent to, or 0.0.0.0 for all",
                SocketError.ConnectionReset => "the server broke the connection",
                _ => $"the network failed: {error.Message.TrimEnd('.')}",
            },
            error);
}
