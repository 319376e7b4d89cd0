namespace Pagewave.Lab.Papers;

internal readonly record struct PublishedRates(double EbN0Db, double BerBits, double BerSystem);

/// <summary>A setting of the signal generator, and what each of two receivers, named by serial number, made of it.</summary>
internal sealed record PublishedLevel(int GeneratorDbm, PublishedRates As4927, PublishedRates As4928);

/// <summary>Tables 5-6 and 5-7 of McCulley, "Design and Implementation of a Practical FLEX Paging Decoder" (1997).</summary>
internal static class McCulleyTables
{
    public const int FramesPerLevel = 15_488;

    public static IReadOnlyList<PublishedLevel> Levels { get; } =
    [
        new(-100, new(23.8, 0, 0), new(23.9, 1.43e-7, 1.43e-7)),
        new(-101, new(22.8, 5.73e-9, 5.73e-9), new(22.9, 1.43e-7, 1.43e-7)),
        new(-102, new(21.8, 5.73e-9, 5.73e-9), new(21.9, 1.95e-7, 1.95e-7)),
        new(-103, new(20.8, 3.44e-8, 3.44e-8), new(20.9, 2.24e-7, 2.24e-7)),
        new(-104, new(19.8, 2.29e-8, 2.29e-8), new(19.9, 2.41e-7, 2.41e-7)),
        new(-105, new(18.8, 5.73e-8, 5.73e-8), new(18.9, 4.81e-7, 4.81e-7)),
        new(-106, new(17.8, 3.96e-7, 3.96e-7), new(17.9, 6.13e-7, 6.13e-7)),
        new(-107, new(16.8, 2.67e-6, 8.58e-5), new(16.9, 1.95e-6, 1.95e-6)),
        new(-108, new(15.8, 1.81e-5, 4.22e-4), new(15.9, 1.31e-5, 1.31e-5)),
        new(-109, new(14.8, 1.18e-4, 2.09e-3), new(14.9, 9.26e-5, 1.35e-4)),
        new(-110, new(13.8, 5.97e-4, 8.05e-3), new(13.9, 4.95e-4, 7.62e-4)),
        new(-111, new(12.8, 2.27e-3, 3.24e-2), new(12.9, 1.96e-3, 3.82e-3)),
        new(-112, new(11.8, 6.77e-3, 1.22e-1), new(11.9, 5.79e-3, 2.32e-2)),
        new(-113, new(10.8, 1.47e-2, 3.67e-1), new(10.9, 1.24e-2, 1.19e-1)),
        new(-114, new(9.8, 2.37e-2, 7.36e-1), new(9.9, 1.95e-2, 4.25e-1)),
        new(-115, new(8.8, 3.32e-2, 9.45e-1), new(8.9, 2.63e-2, 8.24e-1)),
        new(-116, new(7.8, 4.38e-2, 9.91e-1), new(7.9, 3.62e-2, 9.71e-1)),
        new(-117, new(6.8, 5.67e-2, 9.99e-1), new(6.9, 4.94e-2, 9.97e-1)),
        new(-118, new(5.8, 6.82e-2, 1), new(5.9, 5.96e-2, 1)),
        new(-119, new(4.8, 8.33e-2, 1), new(4.9, 7.58e-2, 1)),
        new(-120, new(3.8, 1, 1), new(3.9, 1, 1)),
    ];
}
