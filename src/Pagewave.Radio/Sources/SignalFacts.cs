namespace Pagewave.Radio.Sources;

/// <summary>What a source says about itself once it is open.</summary>
internal sealed record SignalFacts(SignalFormat Format)
{
    public long? CenterHz { get; init; }

    public DateTimeOffset? StartTime { get; init; }

    /// <summary>Such as which of two channels is read, or the kind of tuner.</summary>
    public string? Detail { get; init; }

    public static SignalFacts Of(SignalReader reader) => new(reader.Format) { Detail = DetailOf(reader.Stereo) };

    public static string? DetailOf(StereoUse? stereo) =>
        stereo switch
        {
            StereoUse.Left => "left channel",
            StereoUse.Right => "right channel",
            StereoUse.Iq => "two channels",
            _ => null,
        };

    public static SignalFormat FormatOf(SignalKind kind, double rateHz) =>
        SignalFormat.RateProblem(kind, rateHz) is { } problem ? throw new FormatException(problem) : new(kind, rateHz);

    public string? Origins(SourceSettings settings) => null;
}
