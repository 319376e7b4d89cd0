using System.Text.Json;

namespace Pagewave.Tests.Ipsc.Rigs;

internal static class Json
{
    public static long Number(this JsonElement fields, string name) => fields.GetProperty(name).GetInt64();

    public static string? Word(this JsonElement fields, string name) => fields.GetProperty(name).GetString();
}
