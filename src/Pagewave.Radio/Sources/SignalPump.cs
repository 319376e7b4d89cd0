using Pagewave.Protocols;
using Pagewave.Protocols.Air;

namespace Pagewave.Radio.Sources;

/// <summary>Runs a source into the receiver that suits it, and gives each page its time where the source knows that.</summary>
internal static class SignalPump
{
    /// <summary>
    /// Returns when the source ends or is cancelled. Then, and when the source fails, the pending pages are reported first.
    /// </summary>
    /// <param name="source">An open source, which is left open.</param>
    /// <param name="listener">Is called from inside this method only.</param>
    /// <param name="options">What the signal cannot settle.</param>
    /// <param name="tap">Sees every block of samples just before the receiver does.</param>
    /// <param name="cancel">Ends the run, without an exception.</param>
    /// <exception cref="SourceException">The source failed.</exception>
    /// <exception cref="FormatException">A chosen channel lies outside the signal.</exception>
    public static void Run(
        SignalSource source,
        IDecodeListener listener,
        DecodeOptions options,
        Action<ReadOnlySpan<float>>? tap,
        CancellationToken cancel)
    {
        var receiver = Receivers.For(
            source.Format,
            new TimedListener(listener, source),
            options,
            source.CenterHz,
            source.FrequenciesHz.Count == 0 ? null : [.. source.FrequenciesHz.Select(hertz => (double)hertz)]);
        using var resources = receiver as IDisposable;
        float[] block = new float[SignalReader.BlockFloats];
        try
        {
            while (source.Read(block, cancel) is > 0 and var count)
            {
                tap?.Invoke(block.AsSpan(0, count));
                receiver.Process(block.AsSpan(0, count));
            }
        }
        catch (SourceException)
        {
            receiver.Finish();
            throw;
        }

        receiver.Finish();
    }

    private sealed class TimedListener(IDecodeListener listener, SignalSource source) : IDecodeListener
    {
        public bool WantsWords => listener.WantsWords;

        public void OnPage(Page page) =>
            listener.OnPage(
                page with
                {
                    Time = source.TimeAt(page.OffsetSeconds),
                    FrequencyHz = page.FrequencyHz + source.RetuningHzAt(page.OffsetSeconds),
                });

        public void OnWords(WordListing listing) => listener.OnWords(listing);

        public void Count(string what) => listener.Count(what);

        public void Announce(string what, string value) => listener.Announce(what, value);

        public void OnBurst(in BurstReport burst) =>
            listener.OnBurst(burst with { FrequencyHz = burst.FrequencyHz + source.RetuningHzAt(burst.OffsetSeconds) });
    }
}
