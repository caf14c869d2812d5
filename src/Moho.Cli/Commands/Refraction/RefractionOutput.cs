using Moho.Cli.Hosting;
using Moho.Formats.Tables;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Cli.Commands.Refraction;

/// <summary>What the line and reversed-line commands share in parsing and printing.</summary>
internal static class RefractionOutput
{
    private const int MostRows = 200;

    /// <summary>Pairs values with their errors, if any are given.</summary>
    public static Estimate[] WithErrors(double[]? values, double[]? errors) => errors is null || errors.Length == values?.Length
        ? [.. (values ?? []).Select((value, i) => new Estimate(value, errors?[i]))]
        : throw new InputException($"There are {values?.Length ?? 0} values but {errors.Length} errors. Give one error for each, with 0 for an exact value.");

    /// <summary>Crustal picks are usually drawn reduced at 6 km/s, and shallower ones unreduced.</summary>
    public static double UsualReduction(IReadOnlyList<Pick> picks) => picks.MaxBy(pick => pick.RangeKm) is { RangeKm: > 15 } far && far.RangeKm / far.TimeS > 4 ? 6 : 0;

    public static void LongTable(this CommandRun run, string headings, IEnumerable<string[]> rows, int count)
    {
        run.Table(headings, rows.Take(MostRows));
        if (count > MostRows)
        {
            run.Line($"… and {count - MostRows:N0} more; --json gives them all.");
        }
    }

    /// <summary>Writes a table if a path was given, but never over the input or a file of the survey's own.</summary>
    public static void SaveTable(this CommandRun run, string? path, string? input, string header, IEnumerable<object?[]> rows) =>
        run.Save(path, input, target => TableWriter.Write(target, header, rows));

    public static void Save(this CommandRun run, string? path, string? input, Action<string> write)
    {
        if (path is null)
        {
            return;
        }

        var full = Path.GetFullPath(path);
        var source = input is null ? null : Path.TrimEndingDirectorySeparator(Path.GetFullPath(input));
        var isSurveyFile = Path.GetFileNameWithoutExtension(full).ToLowerInvariant() is "picks" or "sites" or "survey"
            && Path.GetDirectoryName(full) == (Directory.Exists(source) ? source : Path.GetDirectoryName(source));
        OutputGuard.Check([path], input);
        if (isSurveyFile)
        {
            throw new InputException("this is one of the input files, and would be overwritten. Choose another name.", path);
        }

        write(path);
        run.Note($"Wrote {path}");
    }

    public static object Json(LineFit line, string? name = null, Estimate? crossoverKm = null) => new Dictionary<string, object?>
    {
        ["name"] = name,
        ["picks"] = line.Count,
        ["velocity_km_s"] = line.VelocityKmS.Value,
        ["velocity_se_km_s"] = line.VelocityKmS.StandardError,
        ["velocity_limits_95_km_s"] = line.VelocityLimits() is var (low, high) ? new[] { low, high } : null,
        ["intercept_s"] = line.InterceptS.Value,
        ["intercept_se_s"] = line.InterceptS.StandardError,
        ["slowness_intercept_covariance"] = line.Covariance,
        ["sigma_s"] = line.SigmaS,
        ["min_range_km"] = line.MinRangeKm,
        ["max_range_km"] = line.MaxRangeKm,
        ["crossover_km"] = crossoverKm?.Value,
        ["crossover_se_km"] = crossoverKm?.StandardError,
    }.Where(entry => (name is not null || entry.Key != "name") && (crossoverKm is not null || !entry.Key.StartsWith("crossover", StringComparison.Ordinal))).ToDictionary();

    public static string Headings(DisplayUnits units) => $"Picks|Ranges ({units.LengthUnit})|Velocity ({units.VelocityUnit})|Intercept ({units.TimeUnit})|Scatter ({units.TimeUnit})";

    public static string[] Cells(LineFit line, DisplayUnits units) =>
        [$"{line.Count}", $"{units.Length(line.MinRangeKm)} to {units.Length(line.MaxRangeKm)}", units.Velocity(line.VelocityKmS), units.Time(line.InterceptS), units.Time(line.SigmaS)];

    /// <summary>Depths need more digits than ranges do.</summary>
    public static string Depth(this DisplayUnits units, Estimate? km) => km?.Scaled(units.Factor).ToString(2) ?? "";
}
