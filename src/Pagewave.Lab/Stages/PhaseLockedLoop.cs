using System.Runtime.CompilerServices;

namespace Pagewave.Lab.Stages;

/// <summary>
/// A limiter, a multiplying phase detector and a second-order loop. A limited signal is nothing but its phase, so the loop
/// takes a discriminator's turns, and gives those of its own oscillator.
/// </summary>
internal sealed class PhaseLockedLoop(double naturalHz, double sampleRateHz)
{
    private const double Damping = 0.707;

    // Both gains are for an error in radians and an answer in turns a sample.
    private readonly float _proportional = (float)(2 * Damping * naturalHz / sampleRateHz);
    private readonly float _integral = (float)(Math.Tau * Math.Pow(naturalHz / sampleRateHz, 2));
    private float _errorTurns;
    private float _restingTurns;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process(Span<float> turns)
    {
        // Scalar on purpose: each sample depends on the one before it.
        var (error, resting) = (_errorTurns, _restingTurns);
        foreach (ref float turn in turns)
        {
            error += turn;
            error -= MathF.Round(error);
            float detected = MathF.Sin(MathF.Tau * error);
            turn = resting + (_proportional * detected);

            // A real oscillator's range is limited, or noise could walk it out of the channel for good.
            resting = Math.Clamp(resting + (_integral * detected), -0.2f, 0.2f);
            error -= turn;
        }

        (_errorTurns, _restingTurns) = (error, resting);
    }
}
