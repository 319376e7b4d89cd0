using Pagewave.Protocols;

namespace Pagewave.Radio.Band;

/// <summary>
/// Knows a page that the radio itself has copied to another frequency: by a spur of its oscillator, by overload, or as an
/// image too strong to cancel. The same page at a like strength on two channels was sent on both, and passes.
/// </summary>
internal sealed class GhostFilter
{
    private const double SameMomentSeconds = 0.003;
    private const float MostGhostShare = 0.01f;
    private const double MirrorReachHz = 1000;
    private const int Remembered = 1024;

    private readonly Queue<Copy> _recent = new();

    /// <summary>Channels must be asked about in order of their power, the strongest first.</summary>
    public bool Passes(Page page, BandChannel channel, Proof proof)
    {
        foreach (var other in _recent)
        {
            if (other.Channel != channel && IsSame(other.Page, page) && Explains(other, channel.Power, proof))
            {
                return false;
            }
        }

        _recent.Enqueue(new Copy(page, channel, channel.Power, proof));
        if (_recent.Count > Remembered)
        {
            _recent.Dequeue();
        }

        return true;
    }

    private static bool IsSame(Page first, Page second) =>
        Math.Abs(first.OffsetSeconds - second.OffsetSeconds) < SameMomentSeconds
        && first.Mode == second.Mode
        && first.Address == second.Address
        && (first.Text == second.Text || second.Damaged);

    private static bool Explains(Copy original, float power, Proof proof) =>
        power < MostGhostShare * original.Power
        || Math.Abs(proof.CarrierHz - original.Proof.CarrierHz) <= ChannelRoster.OneToneReachHz
        || (Math.Abs(proof.CarrierHz + original.Proof.CarrierHz) < MirrorReachHz && proof.Inverted != original.Proof.Inverted);

    private readonly record struct Copy(Page Page, BandChannel Channel, float Power, Proof Proof);
}
