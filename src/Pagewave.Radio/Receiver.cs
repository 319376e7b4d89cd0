using Pagewave.Protocols;
using Pagewave.Protocols.Air;
using Pagewave.Radio.Reception;

namespace Pagewave.Radio;

/// <summary>
/// Turns one channel's signal into pages. It finds protocol, speed, polarity and carrier by itself, and gives
/// the same pages however the samples are cut into blocks. An instance serves one stream, on one thread at a time.
/// </summary>
public sealed class Receiver : ISignalReceiver
{
    private readonly FrontEnd _frontEnd;
    private readonly BurstScheduler _scheduler;
    private bool _finished;

    /// <summary>
    /// Creates a receiver that calls <paramref name="onPage"/>, from inside <see cref="Process"/> and
    /// <see cref="Finish"/>.
    /// </summary>
    public Receiver(SignalFormat format, Action<Page> onPage, DecodeOptions? options = null)
        : this(format, new PageListener(onPage), options ?? new DecodeOptions()) { }

    internal Receiver(SignalFormat format, IDecodeListener listener, DecodeOptions options)
        : this(format, listener, options, signal => new BurstMeter(signal.RateHz, listener)) { }

    internal Receiver(SignalFormat format, IDecodeListener listener, DecodeOptions options, Func<Signal, IBlockObserver> observe)
    {
        var signal = new Signal(format.Kind, FrontEnd.WorkingRateHz(format));
        _scheduler = new BurstScheduler(signal, options, listener, observe(signal));
        _frontEnd = new FrontEnd(format, signal, _scheduler.Step);
    }

    /// <summary>All the pages in a file, as they are decoded.</summary>
    public static IEnumerable<Page> Decode(SignalReader signal, DecodeOptions? options = null)
    {
        var pages = new List<Page>();
        var receiver = new Receiver(signal.Format, pages.Add, options);
        float[] block = new float[SignalReader.BlockFloats];
        for (; !receiver._finished; pages.Clear())
        {
            int count = signal.Read(block);
            receiver.Process(block.AsSpan(0, count));
            if (count == 0)
            {
                receiver.Finish();
            }

            foreach (var page in pages)
            {
                yield return page;
            }
        }
    }

    /// <summary>Takes the next samples, of any number. NaN and infinite values count as zero.</summary>
    /// <exception cref="InvalidOperationException">The stream has been finished.</exception>
    public void Process(ReadOnlySpan<float> samples)
    {
        ThrowIfFinished(_finished);
        _frontEnd.Process(samples);
    }

    /// <summary>Ends the stream, and reports the pages that were still pending, complete or not.</summary>
    public void Finish()
    {
        if (!_finished)
        {
            _finished = true;
            _frontEnd.Drain();
            _scheduler.Finish();
        }
    }

    internal static void ThrowIfFinished(bool finished)
    {
        if (finished)
        {
            throw new InvalidOperationException("The stream has been finished; make a new receiver for the next one.");
        }
    }
}
