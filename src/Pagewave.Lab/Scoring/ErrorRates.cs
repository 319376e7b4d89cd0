namespace Pagewave.Lab.Scoring;

/// <summary>The channel's error rate and McCulley's five, each with its confidence interval.</summary>
internal sealed class ErrorRates
{
    private readonly Proportion _raw = new();
    private readonly Proportion _bits = new();
    private readonly Proportion _codewords = new();
    private readonly Proportion _frame = new();
    private readonly Proportion _block = new();
    private readonly Proportion _system = new();

    public ErrorCounts Counts { get; private set; }

    /// <summary>NaN if no frame was found.</summary>
    public Estimate Raw => _raw.Estimate;

    public Estimate Bits => OneIfEmpty(_bits);

    public Estimate Codewords => OneIfEmpty(_codewords);

    public Estimate Frame => OneIfEmpty(_frame);

    public Estimate Block => OneIfEmpty(_block);

    public Estimate System => OneIfEmpty(_system);

    /// <summary>The six rates under the names of their columns.</summary>
    public (string Name, Estimate Rate)[] All =>
        [
            ("raw_ber", Raw),
            ("ber_bits", Bits),
            ("ber_codewords", Codewords),
            ("ber_frame", Frame),
            ("ber_block", Block),
            ("ber_system", System),
        ];

    /// <summary>Adds counts that are independent of those before.</summary>
    public void Add(ErrorCounts counts)
    {
        Counts += counts;
        _raw.Add(counts.RawRate);
        _bits.Add(counts.BitRate);
        _codewords.Add(counts.CodewordRate);
        _frame.Add(counts.FrameRate);
        _block.Add(counts.BlockRate);
        _system.Add(counts.SystemRate);
    }

    /// <summary>McCulley gives a rate of 1 where nothing was left to count.</summary>
    private static Estimate OneIfEmpty(Proportion rate) =>
        rate.Sum.Total > 0 ? rate.Estimate : new Estimate(1, double.NaN, double.NaN);
}
