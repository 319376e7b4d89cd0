using System.Runtime.InteropServices;
using System.Text;

namespace Pagewave.Tests.Support;

/// <summary>
/// Two serial ports joined as by a null-modem cable, without control lines. Disposing the pair unplugs both.
/// The test is skipped on systems other than Linux.
/// </summary>
internal sealed class PseudoTerminalPair : IDisposable
{
    private const int ReadWrite = 0x2;
    private const int NotControlling = 0x100;
    private const int NonBlocking = 0x800;
    private const int CloseOnExec = 0x80000;
    private const int Flags = ReadWrite | NotControlling | NonBlocking | CloseOnExec;
    private const short Readable = 1;
    private const short Writable = 4;
    private const int PollMilliseconds = 20;

    private readonly List<int> _descriptors = [];
    private readonly Thread[] _cable;
    private volatile bool _unplugged;

    public PseudoTerminalPair()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "pseudo-terminals are made only on Linux");
        (int near, Near) = Create();
        (int far, Far) = Create();
        _cable = [new(() => Carry(near, far)) { IsBackground = true }, new(() => Carry(far, near)) { IsBackground = true }];
        Array.ForEach(_cable, thread => thread.Start());
    }

    /// <summary>One port's path.</summary>
    public string Near { get; }

    /// <summary>The other's.</summary>
    public string Far { get; }

    public void Dispose()
    {
        _unplugged = true;
        Array.ForEach(_cable, thread => thread.Join());
        _descriptors.ForEach(descriptor => _ = close(descriptor));
        _descriptors.Clear();
    }

    private (int Master, string Path) Create()
    {
        int master = posix_openpt(Flags);
        byte[] name = new byte[128];
        Assert.True(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0 && ptsname_r(master, name, name.Length) == 0);

        // Held open and raw, the port keeps what arrives before a test opens it, and echoes nothing.
        int port = open(name, Flags);
        _descriptors.AddRange([master, port]);
        byte[] modes = new byte[256];
        Assert.Equal(0, tcgetattr(port, modes));
        cfmakeraw(modes);
        Assert.Equal(0, tcsetattr(port, 0, modes));
        return (master, Encoding.ASCII.GetString(name).TrimEnd('\0'));
    }

    private void Carry(int from, int to)
    {
        byte[] block = new byte[4096];
        while (WaitUntil(from, Readable))
        {
            nint count = read(from, block, block.Length);
            for (nint sent = 0; sent < count && WaitUntil(to, Writable);)
            {
                sent += Math.Max(0, write(to, ref block[sent], count - sent));
            }
        }
    }

    private bool WaitUntil(int descriptor, short condition)
    {
        var request = new PollRequest(descriptor, condition, 0);
        while (!_unplugged)
        {
            if (poll(ref request, 1, PollMilliseconds) > 0)
            {
                return true;
            }
        }

        return false;
    }

    [DllImport("libc")]
    private static extern int posix_openpt(int flags);

    [DllImport("libc")]
    private static extern int grantpt(int descriptor);

    [DllImport("libc")]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc")]
    private static extern int ptsname_r(int descriptor, [Out] byte[] name, nint length);

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern int close(int descriptor);

    [DllImport("libc")]
    private static extern int tcgetattr(int descriptor, [Out] byte[] modes);

    [DllImport("libc")]
    private static extern void cfmakeraw([In, Out] byte[] modes);

    [DllImport("libc")]
    private static extern int tcsetattr(int descriptor, int when, byte[] modes);

    [DllImport("libc")]
    private static extern int poll(ref PollRequest request, nuint count, int milliseconds);

    [DllImport("libc")]
    private static extern nint read(int descriptor, [Out] byte[] bytes, nint count);

    [DllImport("libc")]
    private static extern nint write(int descriptor, ref byte bytes, nint count);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct PollRequest(int Descriptor, short Wanted, short Found);
}
