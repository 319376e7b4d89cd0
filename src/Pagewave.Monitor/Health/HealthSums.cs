using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using Pagewave.Protocols.Air;

namespace Pagewave.Monitor.Health;

/// <summary>What was heard on a channel over some time. Sums, unlike means, can be added up into longer times.</summary>
internal sealed class HealthSums
{
    /// <summary>The columns of the health table, in the order of <see cref="Values"/>.</summary>
    public static readonly string[] Columns =
        ["pages", "damaged", "air_s", "bursts", "snr_db_sum", "offsets", "offset_hz_sum", "bits", "bit_errors", "unread_bits"];

    private enum Sum
    {
        Pages,
        Damaged,
        AirSeconds,
        Bursts,
        SnrDb,
        Offsets,
        OffsetHz,
        Bits,
        BitErrors,
        UnreadBits,
    }

    public double[] Values { get; } = new double[Columns.Length];

    public double Pages => this[Sum.Pages];

    public double DamagedPages => this[Sum.Damaged];

    public double AirSeconds => this[Sum.AirSeconds];

    public double Bits => this[Sum.Bits];

    public double BitErrors => this[Sum.BitErrors];

    public double UnreadBits => this[Sum.UnreadBits];

    public double? SnrDb => Ratio(this[Sum.SnrDb], this[Sum.Bursts]);

    public double? CarrierOffsetHz => Ratio(this[Sum.OffsetHz], this[Sum.Offsets]);

    private ref double this[Sum sum] => ref Values[(int)sum];

    public static HealthSums Read(SqliteDataReader row, int firstColumn)
    {
        var sums = new HealthSums();
        for (int i = 0; i < Columns.Length; i++)
        {
            sums.Values[i] = row.GetDouble(firstColumn + i);
        }

        return sums;
    }

    public void AddPage(bool damaged)
    {
        this[Sum.Pages]++;
        this[Sum.Damaged] += damaged ? 1 : 0;
    }

    public void Add(in BurstReport burst)
    {
        this[Sum.AirSeconds] += burst.Seconds;
        this[Sum.Bits] += burst.Bits;
        this[Sum.BitErrors] += burst.BitErrors;
        this[Sum.UnreadBits] += burst.UnreadBits;
        AddToMean(Sum.SnrDb, Sum.Bursts, burst.SnrDb);
        AddToMean(Sum.OffsetHz, Sum.Offsets, burst.CarrierOffsetHz);
    }

    public HealthSums Add(HealthSums other)
    {
        for (int i = 0; i < Values.Length; i++)
        {
            Values[i] += other.Values[i];
        }

        return this;
    }

    /// <summary>The means, given the length of time that the sums cover. What was not measured is absent.</summary>
    public JsonObject ToJson(double seconds) =>
        new JsonObject
        {
            ["pages"] = Pages,
            ["damaged"] = DamagedPages,
            ["snr_db"] = Rounded(SnrDb, 1),
            ["bit_error_rate"] = Rounded(Ratio(BitErrors, Bits), 6),
            ["unread_rate"] = Rounded(Ratio(UnreadBits, Bits + UnreadBits), 6),
            ["carrier_offset_hz"] = Rounded(CarrierOffsetHz, 0),
            ["load"] = AirSeconds == 0 ? null : Rounded(Math.Min(1, AirSeconds / seconds), 4),
        }.WithoutNulls();

    private static double? Ratio(double sum, double count) => count > 0 ? sum / count : null;

    private static double? Rounded(double? value, int digits) => value is { } number ? Math.Round(number, digits) : null;

    private void AddToMean(Sum sum, Sum count, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            this[sum] += number;
            this[count]++;
        }
    }
}
