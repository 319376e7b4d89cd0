using System.Globalization;

namespace Pagewave.Radio.Sources;

internal static class Megahertz
{
    /// <summary>Such as "169.65 MHz".</summary>
    public static string Text(double hertz) => string.Create(CultureInfo.InvariantCulture, $"{hertz / 1e6:0.######} MHz");
}
