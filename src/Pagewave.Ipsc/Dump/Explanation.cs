using Field = (string Name, object? Value);

namespace Pagewave.Ipsc.Dump;

/// <summary>A datagram's fields for scripts and for people. Values that are null are to be left out.</summary>
internal sealed record Explanation(CapturedDatagram Datagram, string Message, IReadOnlyList<Field> Fields)
{
    public IEnumerable<Field> AllFields =>
        [
            ("number", Datagram.Number),
            ("time", Datagram.Time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.ffffff'Z'", null)),
            ("from", Datagram.From),
            ("to", Datagram.To),
            ("message", Message),
            .. Fields,
        ];

    /// <summary>Of the flags, only those that are set are named.</summary>
    public string Line
    {
        get
        {
            string?[] parts =
            [
                $"{Datagram.Number,5}",
                Datagram.Time?.UtcDateTime.ToString("HH:mm:ss.fff", null),
                Datagram.From is null ? null : $"{Datagram.From} > {Datagram.To}",
                Message.Replace('_', ' '),
                string.Join(' ', Fields.Where(pair => pair.Value is not (null or false)).Select(Shown)),
            ];
            return string.Join("  ", parts.OfType<string>());
        }
    }

    private static string Shown(Field field) =>
        field.Value switch
        {
            true => field.Name,
            string[] words => $"{field.Name}={string.Join(',', words)}",
            var value => $"{field.Name}={value}",
        };
}
