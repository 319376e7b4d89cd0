namespace Pagewave.Lab.Bert;

/// <summary>
/// Turns one channel's voltages into edges. Its hysteresis holds the level while a sound card's input droops to the middle.
/// </summary>
internal sealed class Comparator
{
    private readonly float _middle;
    private readonly float _hysteresis;
    private readonly bool _smooth;
    private double _lastTimeS = double.NaN;
    private float _lastValue;

    /// <param name="middle">The threshold.</param>
    /// <param name="hysteresis">How far past it a value must go.</param>
    /// <param name="smooth">Whether edges are placed between samples.</param>
    /// <param name="first">The first values, which tell the starting level.</param>
    public Comparator(float middle, float hysteresis, bool smooth, float[] first)
    {
        (_middle, _hysteresis, _smooth) = (middle, hysteresis, smooth);

        // A signal that starts in the middle was at the level which its first clear step leaves.
        int clear = Array.FindIndex(first, value => Math.Abs(value - middle) > hysteresis);
        Trace = new LogicTrace(clear >= 0 && (first[clear] > middle) == (clear == 0));
    }

    public LogicTrace Trace { get; }

    public void Process(ReadOnlySpan<double> timesS, ReadOnlySpan<float> interleaved, int channel, int channels)
    {
        bool high = Trace.EndsHigh;
        for (int i = 0; i < timesS.Length; i++)
        {
            float value = interleaved[(i * channels) + channel];
            if (high ? value < _middle - _hysteresis : value > _middle + _hysteresis)
            {
                double back = Math.Clamp((value - _middle) / (value - _lastValue), 0, 1);
                Trace.Toggle(_smooth && !double.IsNaN(_lastTimeS) ? timesS[i] - (back * (timesS[i] - _lastTimeS)) : timesS[i]);
                high = !high;
            }

            (_lastTimeS, _lastValue) = (timesS[i], value);
        }
    }
}
