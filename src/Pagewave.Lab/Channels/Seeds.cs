namespace Pagewave.Lab.Channels;

internal static class Seeds
{
    /// <summary>
    /// A seed for one part of a seeded whole, by SplitMix64's mixing. <see cref="Random"/> gives related streams for
    /// neighbouring seeds, so those must not be handed to it directly.
    /// </summary>
    public static int Derive(int seed, long part)
    {
        ulong mixed = ((ulong)(uint)seed << 32) + ((ulong)(part + 1) * 0x9E3779B97F4A7C15);
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return (int)((mixed ^ (mixed >> 31)) >> 33);
    }
}
