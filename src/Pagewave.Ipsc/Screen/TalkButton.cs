using Pagewave.Ipsc.Terminal;

namespace Pagewave.Ipsc.Screen;

/// <summary>
/// Push-to-talk on a keyboard that reports no key-ups. A tap starts talking and the next tap stops. A key that is held repeats,
/// and then counts as let go when its repeats stop.
/// </summary>
internal sealed class TalkButton
{
    /// <summary>Longer than the usual delays before a key repeats, of 250 to 660 ms.</summary>
    private static readonly TimeSpan FirstRepeat = TimeSpan.FromMilliseconds(750);

    private static readonly TimeSpan LaterRepeats = TimeSpan.FromMilliseconds(250);

    private TimeSpan? _struckAt;
    private bool _isHeld;

    /// <summary>Returns why talking was refused, if it was.</summary>
    public string? Strike(Station station)
    {
        Advance(station);
        var now = station.Clock.Now;
        _isHeld = now - _struckAt < FirstRepeat;
        _struckAt = now;
        if (_isHeld)
        {
            // A repeat never keys anew, so a stuck key cannot outlast the time-out.
            return null;
        }

        if (station.Voice.Microphone is not { IsPressed: true })
        {
            return station.Press();
        }

        station.Release();
        return null;
    }

    public void Advance(Station station)
    {
        if (_isHeld && station.Clock.Now - _struckAt > LaterRepeats)
        {
            (_isHeld, _struckAt) = (false, null);
            station.Release();
        }
    }
}
