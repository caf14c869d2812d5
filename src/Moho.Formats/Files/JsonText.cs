using System.Collections;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Moho.Formats.Files;

/// <summary>
/// Writes objects, usually anonymous ones, as JSON with their property names unchanged. NaN and infinity become null.
/// The general serialiser would add a tenth of a second to every command.
/// </summary>
internal static class JsonText
{
    /// <summary>Several objects are merged into one.</summary>
    public static string Of(bool indented, params object[] parts)
    {
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(stream, new() { Indented = indented, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            WriteObject(writer, parts);
        }

        return Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length);
    }

    private static void WriteObject(Utf8JsonWriter writer, params object[] parts)
    {
        writer.WriteStartObject();
        foreach (var part in parts)
        {
            var members = part is IDictionary dictionary
                ? dictionary.Keys.Cast<object>().Select(key => (Name: $"{key}", Value: dictionary[key]))
                : part.GetType().GetProperties().Select(property => (property.Name, Value: property.GetValue(part)));
            foreach (var (name, value) in members)
            {
                writer.WritePropertyName(name);
                Write(writer, value);
            }
        }

        writer.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter writer, object? value)
    {
        switch (value)
        {
            case double number when double.IsFinite(number):
                writer.WriteNumberValue(number);
                break;
            case float number when float.IsFinite(number):
                writer.WriteNumberValue(number);
                break;
            case null or double or float:
                writer.WriteNullValue();
                break;
            case int or long or short or byte or uint:
                writer.WriteNumberValue(Convert.ToInt64(value, null));
                break;
            case bool flag:
                writer.WriteBooleanValue(flag);
                break;
            case string or char:
                writer.WriteStringValue(value.ToString());
                break;
            case Enum:
                writer.WriteStringValue(JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()!));
                break;
            case DateTime time:
                writer.WriteStringValue(DateTime.SpecifyKind(time, DateTimeKind.Utc));
                break;
            case IEnumerable items and not IDictionary:
                writer.WriteStartArray();
                foreach (var item in items)
                {
                    Write(writer, item);
                }

                writer.WriteEndArray();
                break;
            default:
                WriteObject(writer, value);
                break;
        }
    }
}
