using System.Buffers;
using System.Collections;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Pagewave.Cli.Output;

/// <summary>Named values as one JSON object on one line.</summary>
internal static class JsonLine
{
    /// <summary>
    /// A null value is left out, and a number that is not finite is <c>null</c>. A sequence of named values becomes an
    /// object, any other sequence an array, and an enum member its name in lower case.
    /// </summary>
    public static string Of(params IEnumerable<(string Name, object? Value)> values)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            Write(json, values);
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    private static void Write(Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null:
            case double number when !double.IsFinite(number):
            case float single when !float.IsFinite(single):
                json.WriteNullValue();
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case double or float or decimal or int or long or uint or ulong or short or ushort or byte or sbyte:
                json.WriteRawValue(Convert.ToString(value, CultureInfo.InvariantCulture) ?? "");
                break;
            case DateTimeOffset time:
                json.WriteStringValue(time);
                break;
            case Enum member:
                json.WriteStringValue(member.ToString().ToLowerInvariant());
                break;
            case IEnumerable<(string Name, object? Value)> fields:
                json.WriteStartObject();
                foreach (var field in fields.Where(field => field.Value is not null))
                {
                    json.WritePropertyName(field.Name);
                    Write(json, field.Value);
                }

                json.WriteEndObject();
                break;
            case IEnumerable items and not string:
                json.WriteStartArray();
                foreach (object? item in items)
                {
                    Write(json, item);
                }

                json.WriteEndArray();
                break;
            default:
                json.WriteStringValue(value.ToString());
                break;
        }
    }
}
