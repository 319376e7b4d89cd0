using System.Runtime.InteropServices;
using Pagewave.Lab.Channels;
using Pagewave.Protocols;
using Pagewave.Radio;

namespace Pagewave.BrowserTests;

/// <summary>An hour of IQ from a harbour town that does not exist, with three paging channels.</summary>
internal static class InventedHour
{
    public const int RateHz = 100_000;

    public const string Names = """
        address,name,agency,color
        1420011,Engine 1,Fire,#e5484d
        1420014,Engine 4,Fire,#e5484d
        1420020,Ladder,Fire,#e5484d
        1420099,Duty officer,Fire,#f59e0b
        7300??,Lifeboat crew,Sea rescue,#3b82f6
        515000-515099,Waterworks,Utilities,#10b981
        200008,Radio club,,#a78bfa
        """;

    private const float NoiseLevel = 0.004f;

    private static readonly Carrier Fire = new("flex1600", -24_820, 24);
    private static readonly Carrier Boat = new("pocsag1200", 12_090, 17);
    private static readonly Carrier Works = new("pocsag512", 38_200, 12);
    private static readonly SignalFormat Format = new(SignalKind.Iq, RateHz);

    /// <summary>Writes cf32 samples.</summary>
    public static void Write(Stream output)
    {
        var random = new Random(4);
        float[] noise = [.. Enumerable.Range(0, 40 * RateHz).Select(_ => NoiseLevel * Gaussian(random))];
        var calls = Calls(random).ToLookup(call => call.Second, call => call.Samples);
        var onAir = new List<(int Began, float[] Samples)>();
        float[] block = new float[2 * RateHz];
        for (int second = 0; second < 3600; second++)
        {
            noise.AsSpan(random.Next(noise.Length - block.Length), block.Length).CopyTo(block);
            onAir.AddRange(calls[second].Select(samples => (second, samples())));
            onAir.RemoveAll(call => (second - call.Began) * block.Length >= call.Samples.Length);
            foreach (var (began, samples) in onAir)
            {
                var rest = samples.AsSpan((second - began) * block.Length);
                for (int i = 0; i < Math.Min(block.Length, rest.Length); i++)
                {
                    block[i] += rest[i];
                }
            }

            output.Write(MemoryMarshal.AsBytes(block.AsSpan()));
        }
    }

    private static float Gaussian(Random random) =>
        MathF.Sqrt(-MathF.Log(1 - random.NextSingle())) * MathF.Cos(MathF.Tau * random.NextSingle());

    private static IEnumerable<(int Second, Func<float[]> Samples)> Calls(Random random)
    {
        for (int second = 5; second < 3000; second += random.Next(12, 50))
        {
            var (carrier, address, text) = random.Next(5) switch
            {
                < 2 => (Fire, 1420099, $"Station check {random.Next(100, 999)}: all bays ready"),
                < 4 => (Works, 515000 + random.Next(20), $"Reservoir {random.Next(1, 5)} level {random.Next(60, 95)}%"),
                _ => (Boat, 730010, $"Harbour wind SW {random.Next(4, 8)}, tide rising"),
            };
            double ebN0Db = carrier.EbN0Db + (3 * Math.Sin(second / 500.0)) + random.NextDouble();
            yield return (second, () => (carrier with { EbN0Db = ebN0Db }).Send(text, address));
        }

        yield return (3040, () => Boat.Send("Net starts at 20:00 on the repeater, all welcome", 200008));
        yield return (3130, () => Fire.Send("P2 Automatic alarm, Ropewalk School, zone 3", 1420011, 1420099));
        yield return (3215, () => Works.Send("Pump 2 at Weir Road tripped, standby pump running", 515007));
        yield return (3290, () => Fire.Send("Ropewalk School: false alarm, Engine 1 returning", 1420099));
        yield return (3372, () => Boat.Send(null, 730010));
        yield return (3376, () => Boat.Send("LAUNCH inshore boat: dinghy adrift off the north mole, two aboard", 730010));
        yield return (3450, () =>
            (Works with { HasDropOut = true }).Send("Reservoir 3 level 41% and falling, inlet valve closed", 515012)
        );
        yield return (3555, () =>
            Fire.Send("P1 Fire in the boathouse, Mill Lane. Smoke seen from the quay", 1420011, 1420014, 1420020)
        );
        yield return (3599, () => Fire.Send("Engine 4 on scene, hydrant at the corner of Mill Lane", 1420099));
    }

    private sealed record Carrier(string Mode, double OffsetHz, double EbN0Db, bool HasDropOut = false)
    {
        public float[] Send(string? text, params long[] addresses)
        {
            var mode = PagingMode.Parse(Mode);
            var type = text is null ? PageType.Tone : PageType.Alpha;
            Page[] pages =
            [
                .. addresses.Select(address => new Page
                {
                    Mode = mode,
                    Address = address,
                    Text = text,
                    Type = type,
                }),
            ];
            var signal = new ChannelSignal(pages, Format, new RadioChannel { CarrierErrorHz = OffsetHz });
            float[] samples = new float[2 * signal.SampleCount];
            signal.Read(samples);
            double gain = NoiseLevel * Math.Sqrt(Math.Pow(10, EbN0Db / 10) * mode.BitsPerSecond / RateHz) / signal.Gain;
            samples.AsSpan(samples.Length * 74 / 100, HasDropOut ? RateHz / 12 : 0).Clear();
            return Array.ConvertAll(samples, sample => (float)(gain * sample));
        }
    }
}
