using Pagewave.Ipsc.Calls;
using Pagewave.Ipsc.Packets;

namespace Pagewave.Ipsc.Voice;

/// <summary>
/// Takes one call's packets as they come, and gives its frames in order, with bad ones in the place of the missing.
/// </summary>
internal interface IFrameBuffer
{
    /// <summary>Nothing more will come out.</summary>
    bool IsDrained { get; }

    /// <summary>When time alone will bring out the next frame.</summary>
    TimeSpan Due { get; }

    void Add(Arrival arrival);

    /// <summary>Nothing more will come in.</summary>
    void Close();

    bool TryTake(TimeSpan now, out VoiceFrame frame);
}
