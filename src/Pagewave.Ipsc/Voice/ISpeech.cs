namespace Pagewave.Ipsc.Voice;

/// <summary>Sound at 8 kHz to transmit.</summary>
internal interface ISpeech
{
    /// <summary>It is being spoken now, so there is none at the moment of keying.</summary>
    bool IsLive => false;

    /// <summary>Fills in the next 20 ms, and says whether there is any speech in them.</summary>
    bool Read(Span<float> samples);
}
