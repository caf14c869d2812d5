using System.Text.RegularExpressions;
using Moho.Formats.Files;
using Moho.Formats.Tables;
using Moho.PotentialFields;

namespace Moho.Formats.PotentialFields;

/// <summary>
/// Polygons as GMT's talwani2d takes them: a line "&gt; contrast" opens each body, and "x z" vertices follow, with z down.
/// The opening line may go on with a name and with strike=, susceptibility= and remanence=.
/// </summary>
public static partial class PolygonFiles
{
    private const int MaxVertices = 1_000_000;
    private const int MaxCheckedVertices = 5_000;

    /// <param name="isInMetres">Lengths are in km unless this is set.</param>
    public static IReadOnlyList<Body> Read(string path, bool isInMetres = false) => Parse(InputFile.ReadText(path), path, isInMetres);

    /// <summary>Whether a file holds polygons, by its having a line that opens one.</summary>
    internal static bool Holds(string path)
    {
        using var stream = InputFile.Open(path);
        var start = new byte[1 << 14];
        var text = System.Text.Encoding.Latin1.GetString(start, 0, stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false));

        // With its zero bytes dropped, text in any encoding shows its marks; binary grids show other control codes.
        text = text.Replace("\0", "", StringComparison.Ordinal).Replace('\r', '\n').TrimStart('\xEF', '\xBB', '\xBF', '\xFF', '\xFE');
        return !text.AsSpan().ContainsAnyInRange('\x01', '\x08') && Opening().IsMatch(text);
    }

    internal static IReadOnlyList<Body> Parse(string text, string path, bool isInMetres = false)
    {
        if (text.AsSpan().Count('\n') > MaxVertices)
        {
            throw new InputException($"the file has more than {MaxVertices:N0} lines, which is the limit. Simplify the polygons.", path);
        }

        var kmPerUnit = isInMetres ? 1e-3 : 1;
        var bodies = new List<(Body Body, List<(double, double)> Vertices, int Line)>();
        foreach (var (index, raw) in text.Split('\n').Index())
        {
            var line = raw.Split('#')[0].Replace("\"", "", StringComparison.Ordinal).Trim().Trim(',', ';').Trim();
            try
            {
                if (line.StartsWith('>'))
                {
                    List<(double, double)> vertices = [];
                    bodies.Add((ReadOpening(line[1..], new(vertices), kmPerUnit), vertices, index + 1));
                }
                else if (line.Length > 0 && (bodies.Count > 0 || Numbers(line) is [_, _]))
                {
                    var vertices = bodies.Count > 0
                        ? bodies[^1].Vertices
                        : throw new InputException("a vertex comes before any body. Open each with '>' and its density contrast, as in '> -400'.");
                    vertices.Add(Numbers(line) is [var x, var z]
                        ? (x * kmPerUnit, z * kmPerUnit)
                        : throw new InputException("a vertex is two numbers, x and depth, with a space between."));
                }
            }
            catch (InputException error)
            {
                throw new InputException(error.Problem, path, index + 1);
            }
        }

        return bodies.Count == 0
            ? throw new InputException("there are no polygons. Open each with '>' and its density contrast, and list 'x depth' vertices below.", path)
            : [.. bodies.Select(entry => Fault(entry.Body) is { } fault ? throw new InputException(fault, path, entry.Line) : entry.Body)];
    }

    private static Body ReadOpening(string text, Body body, double kmPerUnit)
    {
        var words = SpacedSign().Replace(text, "$1").Trim().TrimStart(',', ';').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).ToList();

        // As in GMT, a contrast under 10 in size is in g/cm³, and any other in kg/m³.
        if (words.Count > 0
            && NumberText.Parse(words[0].StartsWith("-Z", StringComparison.Ordinal) ? words[0][2..] : words[0].TrimEnd(',', ';'), '.') is { } contrast)
        {
            body = NumberText.IsAmbiguous(words[0]) && words[0].Contains(',', StringComparison.Ordinal)
                ? throw new InputException($"'{words[0]}' is ambiguous. Write the contrast with a decimal point and no grouping.")
                : body with { DensityContrastGCm3 = Math.Abs(contrast) < 10 ? contrast : contrast / 1000 };
            words.RemoveAt(0);
        }
        else if (!words.Exists(word => word.Contains('=', StringComparison.Ordinal)))
        {
            throw new InputException("give the body's density contrast after '>', as in '> -400', or 0 for none.");
        }

        foreach (var setting in words.Select(word => word.Split('=', 2)).Where(parts => parts.Length == 2))
        {
            body = (setting[0].ToLowerInvariant(), Array.ConvertAll(setting[1].Split(','), part => NumberText.Parse(part, '.') ?? double.NaN)) switch
            {
                ("strike", [var from, var to]) => body with { Strike = (from * kmPerUnit, to * kmPerUnit) },
                ("susceptibility", [var value]) => body with { Susceptibility = value },
                ("remanence", [var strength, var inclination, var declination]) when double.IsFinite(declination) =>
                    body with { Remanence = new(strength, inclination, declination) },
                _ => throw new InputException(
                    $"'{setting[0]}' is not understood. Write strike=FROM,TO, susceptibility=SI or remanence=A/M,INCLINATION,DECLINATION, with decimal points."),
            };
        }

        var name = string.Join(' ', words.Where(word => !word.Contains('=', StringComparison.Ordinal)));
        return body with { Name = name.Length > 0 ? name : null };
    }

    // A comma parts the two numbers only when nothing else does.
    private static double[]? Numbers(string line)
    {
        var parts = line.Split([' ', '\t', ';', '|', '\u00A0'], StringSplitOptions.RemoveEmptyEntries)
            .Select(part => part.Trim(',')).Where(part => part.Length > 0).ToArray();
        var numbers = Array.ConvertAll(parts.Length == 1 ? parts[0].Split(',') : parts, part =>
            NumberText.Parse(part, part.Contains('.', StringComparison.Ordinal) ? '.' : ',') ?? double.NaN);
        return Array.Exists(numbers, double.IsNaN) ? null : numbers;
    }

    private static string? Fault(Body body) => body.Fault()
        ?? (body.Vertices.Any(vertex => Math.Abs(vertex.DepthKm) > 700) ? "this polygon is over 700 km deep. If the file is in metres, say so with --metres."
        : body.Vertices.Count <= MaxCheckedVertices && CrossesItself(body.Edges(1)) ? "this polygon crosses itself. List its vertices in order round the outline."
        : null);

    private static bool CrossesItself(Edge[] edges)
    {
        static bool Parts(Edge line, Edge other) => line.SeenFrom(other.X1, other.Z1).Distance * line.SeenFrom(other.X2, other.Z2).Distance < -1e-9;
        static bool Overlap(Edge a, Edge b) => Math.Max(a.X1, a.X2) >= Math.Min(b.X1, b.X2) && Math.Max(b.X1, b.X2) >= Math.Min(a.X1, a.X2);
        return edges.Where((a, i) => edges.Take(i).Any(b => Overlap(a, b) && Parts(a, b) && Parts(b, a))).Any();
    }

    [GeneratedRegex("^[ \t\"]*>", RegexOptions.Multiline)]
    private static partial Regex Opening();

    [GeneratedRegex(@" ?(=|,(?= ?[-+.0-9])) ?")]
    private static partial Regex SpacedSign();
}
