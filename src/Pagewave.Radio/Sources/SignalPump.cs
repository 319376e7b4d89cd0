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
        float[] block = new float[SignalReader.BlockFloats];
        bool goesOn;
        do
        {
            var placed = new PlacingListener(listener, source, source.Seconds);
            var receiver = Receivers.For(source.Format, placed, options, source.Band, watch: null);
            goesOn = RunUnbroken(source, receiver, block, tap, cancel);
        }
        while (goesOn);
    }

    /// <summary>
    /// Runs to the end, or to a break in a band and then returns true. Finishing lets the pending pages go, which
    /// otherwise takes seconds of silence at the band's full rate.
    /// </summary>
    private static bool RunUnbroken(
        SignalSource source,
        ISignalReceiver receiver,
        float[] block,
        Action<ReadOnlySpan<float>>? tap,
        CancellationToken cancel)
    {
        double startSeconds = source.Seconds;
        bool isBand = Receivers.IsBand(source.Format);
        bool isBroken = false;
        try
        {
            while (!isBroken && source.Read(block, cancel) is > 0 and var count)
            {
                tap?.Invoke(block.AsSpan(0, count));
                receiver.Process(block.AsSpan(0, count));
                isBroken = isBand && source.LastBreakSeconds is var at && at > startSeconds && at < source.Seconds;
            }
        }
        catch (SourceException)
        {
            receiver.Finish();
            throw;
        }

        receiver.Finish();
        return isBroken;
    }

    /// <summary>Turns a receiver's own offsets into the source's offsets, times and frequencies.</summary>
    private sealed class PlacingListener(IDecodeListener listener, SignalSource source, double startSeconds) : IDecodeListener
    {
        public bool WantsWords => listener.WantsWords;

        public void OnPage(Page page)
        {
            double offset = startSeconds + page.OffsetSeconds;
            long? frequencyHz = page.FrequencyHz + source.RetuningHzAt(offset);
            listener.OnPage(page with { OffsetSeconds = offset, Time = source.TimeAt(offset), FrequencyHz = frequencyHz });
        }

        public void OnWords(WordListing listing) =>
            listener.OnWords(listing with { OffsetSeconds = startSeconds + listing.OffsetSeconds });

        public void Count(string what) => listener.Count(what);

        public void Announce(string what, string value) => listener.Announce(what, value);

        public void OnBurst(in BurstReport burst)
        {
            double offset = startSeconds + burst.OffsetSeconds;
            long? frequencyHz = burst.FrequencyHz + source.RetuningHzAt(offset);
            listener.OnBurst(burst with { OffsetSeconds = offset, FrequencyHz = frequencyHz });
        }
    }
}
