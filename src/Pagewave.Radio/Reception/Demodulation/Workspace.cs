using Pagewave.Radio.Reception.Audio;
using Pagewave.Radio.Reception.Tones;

namespace Pagewave.Radio.Reception.Demodulation;

/// <summary>
/// The tools and buffers that one channel's demodulators share. Only the calibrator keeps anything from block to
/// block.
/// </summary>
internal sealed class Workspace
{
    public Workspace(Signal signal)
    {
        Signal = signal;
        Equalizer = new AudioEqualizer(signal);
        FilterFit = new AudioFilterFit(signal);
        var baseband = new Baseband(signal, Equalizer);
        Finder = new ToneFinder(signal, baseband);
        Bank = new ToneBank(signal, baseband);
        CloseReader = new CloseReader(signal, Bank, Envelope, Readings);

        // The calibrator tries many tunings while a block is being read, so it has a bank of its own.
        Calibrator = new AudioCalibrator(signal, Equalizer, Finder, new ToneBank(signal, baseband));
    }

    public Signal Signal { get; }

    public AudioEqualizer Equalizer { get; }

    public AudioFilterFit FilterFit { get; }

    public ToneFinder Finder { get; }

    public AudioCalibrator Calibrator { get; }

    public ToneBank Bank { get; }

    public EnvelopeDetector Envelope { get; } = new();

    public CloseReader CloseReader { get; }

    public BlockReadings Readings { get; } = new();
}
