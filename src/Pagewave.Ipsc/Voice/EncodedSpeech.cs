using Pagewave.Ipsc.Chip;
using Pagewave.Ipsc.Packets;

namespace Pagewave.Ipsc.Voice;

/// <summary>
/// Gives the vocoder a burst's worth of sound every 60 ms from the moment of keying, when the station is awake anyway. The
/// headers' 180 ms are its head start, so no speech is lost to them. After the speech it goes on with zeros, so that the
/// encoder ends cleanly and speech may resume.
/// </summary>
internal sealed class EncodedSpeech(ISpeech speech, Vocoder vocoder) : IFrameSource
{
    private readonly Queue<VoiceFrame> _encoded = new();
    private readonly float[] _samples = new float[VoiceFrame.SampleCount];
    private TimeSpan _due;
    private int _asked;
    private int _askedUntilPause;
    private int _taken;
    private bool _isSpeaking = true;

    public bool IsFinished => !_isSpeaking && _taken >= _askedUntilPause;

    public void Begin(TimeSpan now)
    {
        _due = speech.IsLive ? now + VoiceBurst.Duration : now;
        vocoder.ClearEncoder();
    }

    public TimeSpan Advance(TimeSpan now)
    {
        for (; now >= _due; _due += VoiceBurst.Duration)
        {
            for (int frame = 0; frame < VoiceBurst.FrameCount; frame++)
            {
                _isSpeaking = speech.Read(_samples);
                _asked++;
                _askedUntilPause = _isSpeaking ? _asked : _askedUntilPause;
                vocoder.Encode(_samples, _encoded.Enqueue);
            }
        }

        return _due;
    }

    public VoiceFrame Take()
    {
        _taken += _encoded.Count > 0 ? 1 : 0;
        return _encoded.TryDequeue(out var frame) ? frame : VoiceFrame.Missing;
    }
}
