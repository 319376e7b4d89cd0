using Pagewave.Ipsc.Chip;
using Pagewave.Ipsc.Packets;

namespace Pagewave.Ipsc.Running;

/// <summary>A vocoder on a real link, set up and ready. It is to be used under the lock that it was given.</summary>
internal sealed class ChipSession : IDisposable
{
    private readonly IChipLink _link;
    private readonly Lock _gate;
    private readonly Thread _reader;
    private readonly CancellationTokenSource _stop = new();
    private readonly AutoResetEvent _heard = new(initialState: false);

    /// <exception cref="IOException">The chip cannot be reached or set up.</exception>
    public ChipSession(ChipSettings settings, Clock clock, Lock gate)
    {
        (_link, _gate) = (settings.Open(), gate);
        AfterBytes = () => _heard.Set();
        Vocoder = new Vocoder(_link, settings.Setup, clock);
        _reader = new Thread(() => _link.Read(OnBytes, _stop.Token)) { IsBackground = true, Name = "vocoder" };
        _reader.Start();
        WorkUntil(() => Vocoder.IsReady || Vocoder.Problem is not null);
        if (!Vocoder.IsReady)
        {
            Dispose();
            throw new IOException($"vocoder {settings.Name}: {Vocoder.Problem}; {settings.Advice}");
        }
    }

    public Vocoder Vocoder { get; }

    /// <summary>Called under the lock whenever the chip has spoken. A station that takes over replaces it.</summary>
    public Action AfterBytes { get; set; }

    /// <summary>Drives the vocoder while no station does. The step is taken under the lock.</summary>
    public void WorkUntil(Func<bool> step)
    {
        for (; ; _heard.WaitOne(VoiceFrame.Duration))
        {
            lock (_gate)
            {
                if (step())
                {
                    return;
                }

                Vocoder.Advance();
            }
        }
    }

    public void Dispose()
    {
        _stop.Cancel();
        _reader.Join();
        _link.Dispose();
        _stop.Dispose();
        _heard.Dispose();
    }

    private void OnBytes(ReadOnlySpan<byte> bytes)
    {
        lock (_gate)
        {
            Vocoder.Receive(bytes);
            AfterBytes();
        }
    }
}
