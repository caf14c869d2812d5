using Moho.Numerics;

namespace Moho.Reflection;

/// <summary>The best model of one form, with the rows and factored normal equations there.</summary>
/// <param name="LogEvidence">How probable the picks are under this form, by Laplace's approximation, up to a constant that all forms share.</param>
internal sealed record FormFit(ReflectorModel Model, FitRow[] Rows, Cholesky Normal, double LogEvidence);

/// <summary>
/// Gauss-Newton for depths, site delays and crust together. How noisy the picks are, how much the delays vary and how rough the
/// reflector is are all estimated from the data, as variance components, so there is no damping to choose.
/// </summary>
internal sealed class ReflectorSolver
{
    private const int MaxSteps = 60;
    private const double OutlierFrom = 3, UsualDip = 0.04;

    // A usual value for each variance counts as this many observations, which matters only when picks are few.
    private const double UsualWeight = 1.5;
    private readonly ReflectionData data;
    private readonly CancellationToken cancellation;
    private readonly double[] usual, trust;
    private double thinnestBelowMeanS;

    public ReflectorSolver(ReflectionData data, CancellationToken cancellation)
    {
        (this.data, this.cancellation) = (data, cancellation);
        var scatterS = Math.Clamp(data.RoughScatterS, 2e-5 * data.VerticalTimeS, 0.015 * data.VerticalTimeS);
        double Noise(int group) => double.IsNaN(data.StatedErrorsS[group]) ? scatterS : Math.Min(data.StatedErrorsS[group], 3 * scatterS);

        // Roughness is the change of slope over a bin; the usual value gives relief of 3 % over twice the depth.
        var thicknessKm = data.RoughDepthKm - data.LevelKm;
        usual = [Noise(0), Noise(1), scatterS, 0.05 * thicknessKm * Math.Pow(data.BinKm / (2 * thicknessKm), 1.5), 1];
        var startS = Math.Max(data.RoughScatterS, scatterS);
        Scales = [startS, Math.Max(startS, 0.01 * data.VerticalTimeS), 2 * startS, usual[3], 1];
        trust = [.. data.Observations.Select(_ => 1.0)];
    }

    /// <summary>The standard deviation of each group of rows.</summary>
    public double[] Scales { get; }

    /// <summary>The mean delay is measured by basement picks; without them it can only be inferred.</summary>
    private Expectation MeanDelayS(ReflectorModel model)
    {
        var blanketS = model.Form.HasBlanket ? 0.012 * data.VerticalTimeS : 0;
        return model.Crust.Known is not null ? new(0, 1e-7 * data.VerticalTimeS)
            : data.HasBasementPicks ? new(0.02 * data.VerticalTimeS, 0.1 * data.VerticalTimeS)
            : new(thinnestBelowMeanS + blanketS, double.Hypot(0.4 * thinnestBelowMeanS, blanketS) + 1e-7 * data.VerticalTimeS);
    }

    public bool IsOutlier(int observation) => trust[observation] < 0.3;

    /// <param name="learnsScales">Also estimates the variances and finds the outliers, which later fits then share so that they can be compared.</param>
    /// <param name="hopelessBelow">Gives up on a form whose evidence settles far below this.</param>
    public FormFit Fit(ReflectorModel model, bool learnsScales, double hopelessBelow = double.NegativeInfinity)
    {
        var rows = AllRows(model, model.Rows(cancellation));
        for (var step = 0; ; step++)
        {
            var (normal, gradient, logDeterminant) = Factor(rows, model.Unknowns.Length);
            var change = normal.Solve(gradient);
            var gain = Vectors.Dot(change, gradient);
            var before = Cost(rows);
            var fit = new FormFit(model, rows, normal, Math.Log(model.Form.Odds) - (before + logDeterminant) / 2 - rows.Skip(trust.Length)
                .Sum(row => Math.Log(row.Spread)));
            if (step == MaxSteps || (!learnsScales && (gain < 0.05 || fit.LogEvidence + gain < hopelessBelow)))
            {
                return fit;
            }

            (model, rows) = Descend(model, rows, change);
            var isSettled = before - Cost(rows) < 0.05;
            if (learnsScales && step > 0)
            {
                learnsScales = Learn(model, rows, normal.Inverse()) > 0.03 && step < MaxSteps / 2;
                rows = AllRows(model, rows[..trust.Length]);
            }
            else if (isSettled && !learnsScales)
            {
                return fit;
            }
        }
    }

    private (ReflectorModel, FitRow[]) Descend(ReflectorModel model, FitRow[] rows, double[] change)
    {
        // No parameter of the crust moves by more than its expected spread at once, since times are far from linear in them.
        var longest = model.Form.Expected.Take(model.Form.LayerParameters).Select((expected, k) => Math.Abs(change[model.FirstCrust + k]) / expected.Spread).Max();
        var before = Cost(rows);
        for (var (length, tries) = (Math.Min(1, 1 / longest), 0); tries < 6; length /= 3, tries++)
        {
            var trial = new ReflectorModel(data, model.Form, [.. model.Unknowns.Select((value, i) => value + length * change[i])]);
            if (trial.IsPossible && AllRows(trial, trial.Rows(cancellation)) is var next && Cost(next) < before)
            {
                return (trial, next);
            }
        }

        return (model, rows);
    }

    // Returns the largest relative change in any scale.
    private double Learn(ReflectorModel model, FitRow[] rows, double[][] covariance)
    {
        var (squares, freedom) = (new double[Scales.Length], new double[Scales.Length]);
        double[] unexplained = [.. rows.Select((row, i) => Math.Clamp(1 - Weight(rows, i) * Variance(row.Columns, row.Slopes, covariance), 1e-3, 1))];
        Distrust(rows, unexplained);
        for (var i = 0; i < rows.Length; i++)
        {
            var kept = i < trust.Length ? trust[i] : 1;
            squares[(int)rows[i].Group] += kept * Math.Pow(rows[i].Residual / rows[i].Spread, 2);
            freedom[(int)rows[i].Group] += kept * unexplained[i];
        }

        var largest = 0.0;
        for (var group = 0; group < (int)RowGroup.Fixed; group++)
        {
            var scale = Math.Sqrt((squares[group] + UsualWeight * usual[group] * usual[group]) / (freedom[group] + UsualWeight));
            largest = Math.Max(largest, Math.Abs(Math.Log(scale / Scales[group])));
            Scales[group] = scale;
        }

        // Cover is nowhere thinner than nothing, which puts a floor under the mean delay.
        var delays = model.Unknowns[model.FirstDelay..model.MeanDelay];
        thinnestBelowMeanS = Math.Max(0, model.Unknowns[model.MeanDelay] - Statistics.Quantile(delays, 0.15));
        return largest;
    }

    // Picks are judged against the median residual, since a few wild ones inflate the variance enough to hide themselves.
    private void Distrust(FitRow[] rows, double[] unexplained)
    {
        double[] sizes = [.. trust.Select((_, i) => Math.Abs(rows[i].Residual) / (rows[i].Spread * Math.Sqrt(unexplained[i])))];
        foreach (var group in Enumerable.Range(0, trust.Length).GroupBy(i => (int)rows[i].Group))
        {
            var limit = OutlierFrom * Math.Max(Statistics.RobustScale(group.Select(i => sizes[i])), 0.5 * Scales[group.Key]);
            foreach (var i in group)
            {
                trust[i] = sizes[i] <= limit ? 1 : Math.Pow(limit / sizes[i], 4);
            }
        }
    }

    private static double Variance(int[] columns, double[] slopes, double[][] covariance)
    {
        var sum = 0.0;
        for (var a = 0; a < columns.Length; a++)
        {
            for (var b = 0; b < columns.Length; b++)
            {
                sum += slopes[a] * slopes[b] * covariance[columns[a]][columns[b]];
            }
        }

        return sum;
    }

    private double Weight(FitRow[] rows, int i) => (i < trust.Length ? trust[i] : 1) / Math.Pow(rows[i].Spread * Scales[(int)rows[i].Group], 2);

    private double Cost(FitRow[] rows) => rows.Select((row, i) => Weight(rows, i) * row.Residual * row.Residual).Sum();

    private (Cholesky Normal, double[] Gradient, double LogDeterminant) Factor(FitRow[] rows, int size)
    {
        var (matrix, gradient) = (Cholesky.Zeros(size), new double[size]);
        for (var i = 0; i < rows.Length; i++)
        {
            var (columns, slopes, weight) = (rows[i].Columns, rows[i].Slopes, Weight(rows, i));
            for (var a = 0; a < columns.Length; a++)
            {
                gradient[columns[a]] += weight * slopes[a] * rows[i].Residual;
                for (var b = 0; b < columns.Length; b++)
                {
                    matrix[columns[a]][columns[b]] += weight * slopes[a] * slopes[b];
                }
            }
        }

        // Factoring leaves the triangle in the matrix, and its diagonal gives the determinant.
        var normal = new Cholesky(matrix, 1e-15);
        return (normal, gradient, 2 * matrix.Select((row, i) => row[i] > 0 ? Math.Log(row[i]) : 0).Sum());
    }

    private FitRow[] AllRows(ReflectorModel model, FitRow[] picks) => [.. picks, .. Expectations(model)];

    private IEnumerable<FitRow> Expectations(ReflectorModel model)
    {
        FitRow Row(RowGroup group, double mean, double spread, int[] columns, params double[] slopes) =>
            new(group, mean - columns.Select((column, i) => slopes[i] * model.Unknowns[column]).Sum(), spread, columns, slopes);

        var (last, relief) = (model.FirstDelay - 1, model.Form.IsLevel ? 0.003 : 1);
        yield return Row(RowGroup.Fixed, data.RoughDepthKm, data.RoughDepthKm - data.LevelKm, [last / 2], 1);
        if (last > 0)
        {
            yield return Row(RowGroup.Fixed, 0, relief * UsualDip * last * data.BinKm, [0, last], -1, 1);
        }

        for (var node = 1; node < last; node++)
        {
            yield return Row(RowGroup.Roughness, 0, relief, [node - 1, node, node + 1], 1, -2, 1);
        }

        // Neighbouring sites have like delays, over a distance about equal to the reflector's depth.
        for (var site = 0; site < data.DelaySites.Count; site++)
        {
            var likeness = 0.99 * Math.Exp(-data.DelayGapsKm[site] / (data.RoughDepthKm - data.LevelKm));
            var column = model.FirstDelay + site;
            yield return Row(RowGroup.SiteDelays, 0, Math.Sqrt(1 - likeness * likeness), [column, column - 1, model.MeanDelay], 1, -likeness, likeness - 1);
        }

        var meanDelay = MeanDelayS(model);
        yield return Row(RowGroup.Fixed, meanDelay.Mean, meanDelay.Spread, [model.MeanDelay], 1);
        foreach (var (k, expected) in model.Form.Expected.Index())
        {
            yield return Row(RowGroup.Fixed, expected.Mean, expected.Spread, [model.FirstCrust + k], 1);
        }

        if (data.LowerCrustKmS is { } lower)
        {
            yield return new(RowGroup.Fixed, lower.Mean - model.Crust.LowerKmS, lower.Spread,
                [.. Enumerable.Range(model.FirstCrust, model.Form.LayerParameters)], model.CrustSlopes(crust => crust.LowerKmS));
        }
    }
}
