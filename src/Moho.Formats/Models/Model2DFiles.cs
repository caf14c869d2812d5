using System.Text.Json;
using Moho.Formats.Files;
using Moho.Models;

namespace Moho.Formats.Models;

/// <summary>Moho's own file for a <see cref="LayeredModel2D"/>: versioned JSON at full precision.</summary>
public static class Model2DFiles
{
    private const string Format = "moho-layered-model";
    private const int Version = 1;

    public static LayeredModel2D Read(string path) => Parse(InputFile.ReadText(path), path);

    public static void Write(LayeredModel2D model, string path) => AtomicFile.WriteText(path, ToJson(model));

    internal static string ToJson(LayeredModel2D model) => JsonText.Of(indented: true, new
    {
        format = Format,
        version = Version,
        x_min_km = model.XMinKm,
        x_max_km = model.XMaxKm,
        rayinvr_rules = model.UsesRayinvrRules,
        layers = model.Layers.Select(layer => new
        {
            name = layer.Name,
            top_km = Describe(layer.Top),
            top_velocity_km_s = Describe(layer.TopVelocity),
            bottom_velocity_km_s = Describe(layer.BottomVelocity),
            poisson_ratio = layer.PoissonRatio,
            density_g_cm3 = layer.DensityGCm3,
            qp = layer.Qp,
            qs = layer.Qs,
        }),
        base_km = Describe(model.Base),
        floating_reflectors_km = model.FloatingReflectors.Select(Describe),
    }) + "\n";

    internal static LayeredModel2D Parse(string json, string path)
    {
        try
        {
            using var document = JsonDocument.Parse(json, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            var root = document.RootElement;
            if (Optional(root, "format")?.GetString() != Format)
            {
                throw new InputException($"this is not a layered model: its \"format\" should be \"{Format}\".");
            }

            if (Required(root, "version").GetInt32() > Version)
            {
                throw new InputException("the model was written by a later Moho. Update Moho to read it.");
            }

            RefuseUnknownKeys(root, "format version x_min_km x_max_km rayinvr_rules layers base_km floating_reflectors_km");
            var model = new LayeredModel2D(Required(root, "x_min_km").GetDouble(), Required(root, "x_max_km").GetDouble(), [.. Required(root, "layers").EnumerateArray().Select(ReadLayer)], ReadLine(Required(root, "base_km")))
            {
                UsesRayinvrRules = Optional(root, "rayinvr_rules")?.GetBoolean() ?? false,
                FloatingReflectors = Optional(root, "floating_reflectors_km") is { } reflectors ? [.. reflectors.EnumerateArray().Select(ReadLine)] : [],
            };
            return model.Layers is [{ TopVelocity: not null }, ..] && model.XMaxKm > model.XMinKm
                ? model
                : throw new InputException("a model needs x_max_km above x_min_km, and a first layer with a top velocity.");
        }
        catch (JsonException error)
        {
            throw new InputException("this is not valid JSON. Look for a missing comma, quote or bracket.", path, (int?)error.LineNumber + 1);
        }
        catch (Exception error) when (error is InvalidOperationException or FormatException)
        {
            throw new InputException("a value has the wrong type, such as text where a number or a list belongs. See docs/formats.md.", path);
        }
        catch (InputException error) when (error.File is null)
        {
            throw new InputException(error.Problem, path);
        }
    }

    private static object? Describe(NodeLine? line) => line?.Nodes.Select(node => new { x_km = node.XKm, value = node.Value, freedom = node.Freedom });

    private static Layer2D ReadLayer(JsonElement layer)
    {
        RefuseUnknownKeys(layer, "name top_km top_velocity_km_s bottom_velocity_km_s poisson_ratio density_g_cm3 qp qs");
        NodeLine? Velocity(string key) => Optional(layer, key) is { } line ? ReadLine(line) : null;
        return new(ReadLine(Required(layer, "top_km")), Velocity("top_velocity_km_s"), Velocity("bottom_velocity_km_s"))
        {
            Name = Optional(layer, "name")?.GetString(),
            PoissonRatio = Optional(layer, "poisson_ratio")?.GetDouble() ?? 0.25,
            DensityGCm3 = Optional(layer, "density_g_cm3")?.GetDouble(),
            Qp = Optional(layer, "qp")?.GetDouble(),
            Qs = Optional(layer, "qs")?.GetDouble(),
        };
    }

    private static NodeLine ReadLine(JsonElement line) =>
        line.ValueKind == JsonValueKind.Number ? NodeLine.Constant(line.GetDouble()) : new(line.EnumerateArray().Select(ReadNode));

    private static Node ReadNode(JsonElement node)
    {
        RefuseUnknownKeys(node, "x_km value freedom");
        return new(Required(node, "x_km").GetDouble(), Required(node, "value").GetDouble(), Optional(node, "freedom")?.GetString() switch
        {
            null or "free" => NodeFreedom.Free,
            "fixed" => NodeFreedom.Fixed,
            "follows" => NodeFreedom.Follows,
            var other => throw new InputException($"a node's freedom is \"{other}\". Use free, fixed or follows."),
        });
    }

    private static JsonElement? Optional(JsonElement parent, string key) => parent.TryGetProperty(key, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static JsonElement Required(JsonElement parent, string key) => Optional(parent, key) ?? throw new InputException($"\"{key}\" is missing. Add it.");

    private static void RefuseUnknownKeys(JsonElement parent, string known)
    {
        var keys = known.Split(' ');
        if (parent.EnumerateObject().Select(property => property.Name).FirstOrDefault(name => !keys.Contains(name)) is { } unknown)
        {
            throw new InputException($"\"{unknown}\" is not a key here. Use {Prose.List(keys, 10, "or")}.");
        }
    }
}
