using Moho.Numerics;

namespace Moho.PotentialFields;

/// <summary>Gravity is linear in density, so densities and background come from one least-squares solution.</summary>
internal static class DensityFitter
{
    private const int MaxFreeParts = 200;

    // A part whose own shape gives less than this for a change of 1 g/cm³ cannot be told from the rest.
    private const double FaintestMgal = 1e-5;

    public static GravityFit Fit(DensityModel model, GravityProfile observed, GravityFitOptions options, CancellationToken cancellation)
    {
        var points = observed.Points;
        var start = Gravity.Anomaly(model, points, cancellation);
        var columns = BackgroundColumns(points, options.Background);
        var backgroundCount = columns.Count;
        List<Warning> warnings = [.. observed.Warnings, .. Overhang(model, points)];
        var free = new List<int>();
        foreach (var index in Candidates(model, options))
        {
            var response = Gravity.Anomaly(model, [model.Parts[index].Unit], points, cancellation);
            if (IsDistinct(response, columns))
            {
                free.Add(index);
                columns.Add(response);
                continue;
            }

            var message = $"The density of {model.Parts[index].Name} cannot be fitted: "
                + $"at these readings its effect is level, or is that of the background and the other parts.";
            warnings.Add(options.FitsAll
                ? new("density-held", $"{message} It was held.")
                : throw new UndeterminedException("density-undetermined", $"{message} Hold it, or one of the others."));
        }

        var unexplained = observed.Readings.Select((reading, i) => reading.AnomalyMgal - start[i]).ToArray();
        var fit = LeastSquares.Linear(Rows(columns, points.Length), unexplained, Array.ConvertAll(observed.Uncertainties(1), sigma => 1 / sigma))
            ?? throw new UndeterminedException("too-few-readings", "The readings cannot fix the background. Give readings at two positions or more.");
        var scale = ErrorScale(fit, observed);
        Estimate Parameter(int index, double offset = 0) => new(offset + fit.Parameters[index], scale * Math.Sqrt(fit.UnitCovariance[index][index]));

        var densities = model.Parts.Select((part, i) => free.IndexOf(i) is >= 0 and var slot
            ? new FittedDensity(part.Name, part.DensityGCm3, Parameter(backgroundCount + slot, part.DensityGCm3), IsFitted: true)
            : new FittedDensity(part.Name, part.DensityGCm3, new(part.DensityGCm3, null), IsFitted: false)).ToList();
        return new(
            model.Changed([.. densities.Select(density => density.DensityGCm3.Value - density.StartGCm3)]),
            observed,
            [.. observed.Readings.Select((reading, i) => reading.AnomalyMgal - fit.Residuals[i])],
            densities,
            backgroundCount > 0 ? Parameter(0) : null,
            backgroundCount > 1 ? Parameter(1) : null)
        {
            Warnings = [.. warnings, .. densities.Where(density => density.IsFitted).SelectMany(density => Doubts(density, isContrast: model.Top is null))],
        };
    }

    private static List<double[]> BackgroundColumns(FieldPoint[] points, GravityBackground background)
    {
        if (points.Length == 0)
        {
            throw new UndeterminedException("too-few-readings", "There are no gravity readings to fit.");
        }

        var middle = points.Average(point => point.XKm);
        List<double[]> all = [Array.ConvertAll(points, _ => 1.0), Array.ConvertAll(points, point => point.XKm - middle)];
        return all[..(background switch { GravityBackground.None => 0, GravityBackground.Constant => 1, _ => 2 })];
    }

    private static List<int> Candidates(DensityModel model, GravityFitOptions options)
    {
        List<int> chosen = options.FitsAll
            ? [.. Enumerable.Range(0, model.Parts.Count - (model.Top is not null && model.Parts.Count > 1 ? 1 : 0)).Where(i => !model.Parts[i].IsWater)]
            : [.. options.FreeParts.Distinct()];
        return chosen.Count <= MaxFreeParts && chosen.TrueForAll(index => index >= 0 && index < model.Parts.Count)
            ? chosen
            : throw new InputException(
                $"Choose up to {MaxFreeParts} densities to fit, among the model's {Prose.Count(model.Parts.Count, model.Top is null ? "polygon" : "layer")}.");
    }

    private static double[][] Rows(List<double[]> columns, int count) => [.. Enumerable.Range(0, count).Select(i => columns.Select(column => column[i]).ToArray())];

    private static bool IsDistinct(double[] response, List<double[]> others) =>
        LeastSquares.Linear(Rows(others, response.Length), response) is { } fit && Statistics.Rms(fit.Residuals) > FaintestMgal;

    // Misfit in gravity is mostly unmodelled geology, which neighbours share. So errors count independent readings only, and never fall below those stated.
    private static double? ErrorScale(LeastSquaresFit fit, GravityProfile observed)
    {
        var ordered = fit.Residuals.Zip(observed.Readings).OrderBy(pair => pair.Second.Point.XKm).Select(pair => pair.First).ToArray();
        var power = Vectors.Dot(ordered, ordered);
        var correlation = power > 0 ? Math.Clamp(ordered.Zip(ordered.Skip(1), (a, b) => a * b).Sum() / power, 0, 0.999) : 0;
        var scatter = fit.Sigma * Math.Sqrt(Math.Min((1 + correlation) / (1 - correlation), ordered.Length));
        return observed.Readings.Any(reading => reading.UncertaintyMgal is not null) ? Math.Max(scatter ?? 0, 1) : scatter;
    }

    private static IEnumerable<Warning> Overhang(DensityModel model, FieldPoint[] points)
    {
        var (from, to) = model.XRange;
        var outside = points.Count(point => point.XKm < from - 0.1 * (to - from) || point.XKm > to + 0.1 * (to - from));
        if (model.Top is not null && outside > 0)
        {
            yield return new("gravity-outside-model", $"{Prose.Count(outside, "reading")} lie well beyond the model ({from:0.###} to {to:0.###} km), "
                + $"which is taken to carry on level. Check that both use the same origin and unit.");
        }
    }

    private static IEnumerable<Warning> Doubts(FittedDensity density, bool isContrast)
    {
        if (density.DensityGCm3.StandardError is not < 0.15)
        {
            yield return new("density-weak", $"The readings hardly constrain the density of {density.Name}. Hold it, or fit fewer densities.");
        }
        else if (isContrast ? Math.Abs(density.DensityGCm3.Value) > 2.7 : density.DensityGCm3.Value is < 1 or > 3.6)
        {
            yield return new("density-implausible", $"{density.DensityGCm3} g/cm³ for {density.Name} is unlike any common rock, so its shape is probably wrong.");
        }
    }
}
