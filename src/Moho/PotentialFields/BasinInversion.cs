using Moho.Numerics;

namespace Moho.PotentialFields;

/// <summary>
/// Finds a basin's floor. It starts from Bott's slab thickness, and relaxes a penalty on curvature until the readings are fitted,
/// which keeps noise from growing into relief as it does in Bott's own iteration.
/// </summary>
internal sealed class BasinInversion
{
    private const int MaxNodes = 81;
    private const int MaxReadings = 100_000;
    private readonly GravityProfile observed;
    private readonly double contrast;
    private readonly (double X, double Z)[] stations;
    private readonly double[] nodesKm;
    private readonly double[] sigmas;
    private readonly double[] regional;
    private readonly double[] anomaly;
    private readonly double[] surfaceEffect;
    private readonly double[][] curvature;

    public BasinInversion(GravityProfile observed, BasinOptions options)
    {
        if (Math.Abs(options.ContrastGCm3) is not (>= 1e-3 and <= 3) || observed.Readings.Count > MaxReadings)
        {
            throw new InputException($"A basin needs a density contrast of 0.001 to 3 g/cm³ in size, such as -0.3, and at most {MaxReadings:N0} readings.");
        }

        var positions = observed.Readings.Select(reading => reading.Point.XKm).Distinct().Order().ToArray();
        if (positions.Length < 5)
        {
            throw new UndeterminedException("too-few-readings", "A basin needs readings at five positions or more.");
        }

        (this.observed, contrast) = (observed, options.ContrastGCm3);
        var lowest = observed.Readings.Min(reading => reading.Point.HeightKm ?? 0);
        stations = [.. observed.Readings.Select(reading => (reading.Point.XKm, lowest - (reading.Point.HeightKm ?? 0)))];
        nodesKm = [.. Interpolation.Spaced(0, positions.Length - 1, Math.Min(MaxNodes, positions.Length)).Select(index => positions[(int)Math.Round(index)])];
        var ordered = observed.Readings.OrderBy(reading => reading.Point.XKm).ToList();
        sigmas = observed.Uncertainties(options.UncertaintyMgal ?? Noise(ordered));
        regional = options.Regional == BasinRegional.Ends ? LineThroughEnds(ordered) : new double[stations.Length];
        anomaly = [.. observed.Readings.Select((reading, i) => reading.AnomalyMgal - regional[i])];
        surfaceEffect = FloorEffect(new double[nodesKm.Length]);
        curvature = CurvaturePenalty();
    }

    public Basin Solve(CancellationToken cancellation)
    {
        var thickness = Array.ConvertAll(nodesKm, x => Math.Max(0, anomaly[Array.FindIndex(stations, station => station.X == x)] / (Edge.Slab * contrast)));
        if (thickness.Max() is 0 or > 100 || anomaly.Sum(value => value * Math.Abs(value)) * contrast < 0)
        {
            throw new UndeterminedException("no-basin",
                "No basin of this contrast gives the anomaly. Check the contrast's sign (negative for sediment), its unit (g/cm³) and the regional field.");
        }

        var system = Linearise(thickness);
        var balance = Trace(system.Normal) / Trace(curvature);
        double weight = 1e4 * balance, chi2 = double.PositiveInfinity;
        for (var isStalled = false; chi2 > 1 && !isStalled;)
        {
            weight /= 2;
            for (var step = 0; step < 3; step++)
            {
                cancellation.ThrowIfCancellationRequested();
                thickness = Improve(thickness, system, weight);
                system = Linearise(thickness);
            }

            // Once roughness buys little, the rest of the misfit is not the basin's.
            var next = Chi2Sum(thickness) / stations.Length;
            isStalled = weight < balance && (next > 0.97 * chi2 || weight < 1e-6 * balance);
            chi2 = next;
        }

        var covariance = new Cholesky(Penalised(system.Normal, weight * Math.Max(1, chi2))).Inverse();
        var floor = nodesKm.Select((x, j) => new BasinNode(x, new(thickness[j], Math.Sqrt(covariance[j][j] * Math.Max(1, chi2))))).ToList();
        return new(floor, observed, regional,
            [.. Predict(thickness).Zip(regional, (basin, rest) => basin + rest)])
        { Warnings = [.. observed.Warnings, .. Doubts(chi2, thickness)] };
    }

    // Fourth differences of white noise have 70 times its variance, and leave little of a smooth signal.
    private static double Noise(List<GravityReading> ordered)
    {
        var values = ordered.ConvertAll(reading => reading.AnomalyMgal);
        var differences = Enumerable.Range(2, values.Count - 4).Select(i => values[i - 2] - 4 * values[i - 1] + 6 * values[i] - 4 * values[i + 1] + values[i + 2]);
        return Math.Max(Statistics.RobustScale(differences) / Math.Sqrt(70), Math.Max(1e-6, 0.003 * (values.Max() - values.Min())));
    }

    private static double Trace(double[][] matrix) => matrix.Select((row, i) => row[i]).Sum();

    private static IEnumerable<Warning> Doubts(double chi2, double[] thickness)
    {
        if (chi2 > 2)
        {
            yield return new("basin-misfit", $"No basin of this contrast fits within the uncertainty (chi-squared {chi2:G3}). "
                + $"The contrast may be too small, the regional field wrong, or another body present.");
        }

        if (thickness.Max() > 15)
        {
            yield return new("basin-deep", $"The basin is {thickness.Max():F0} km deep, which few are. The contrast is probably too small.");
        }
    }

    private double[] LineThroughEnds(List<GravityReading> ordered)
    {
        var count = Math.Max(1, ordered.Count / 20);
        static (double X, double Value) Mean(List<GravityReading> end) => (end.Average(reading => reading.Point.XKm), end.Average(reading => reading.AnomalyMgal));
        var (left, right) = (Mean(ordered[..count]), Mean(ordered[^count..]));
        return Array.ConvertAll(stations, station => double.Lerp(left.Value, right.Value, (station.X - left.X) / (right.X - left.X)));
    }

    private double[][] CurvaturePenalty()
    {
        var penalty = Cholesky.Zeros(nodesKm.Length);
        for (var j = 1; j + 1 < nodesKm.Length; j++)
        {
            double before = nodesKm[j] - nodesKm[j - 1], after = nodesKm[j + 1] - nodesKm[j];
            var row = new double[nodesKm.Length];
            (row[j - 1], row[j], row[j + 1]) = (1 / before, -1 / before - 1 / after, 1 / after);
            for (var k = j - 1; k <= j + 1; k++)
            {
                Vectors.AddScaled(penalty[k], row[k] / (before + after), row);
            }
        }

        return penalty;
    }

    private Edge[] Floor(double[] thickness) => [.. DensityPart.Line(nodesKm, thickness, _ => contrast)];

    private double[] FloorEffect(double[] thickness) =>
        Floor(thickness) is var floor ? Array.ConvertAll(stations, at => floor.Sum(edge => edge.Attraction(at.X, at.Z))) : [];

    private double[] Predict(double[] thickness) => [.. FloorEffect(thickness).Zip(surfaceEffect, (floor, top) => floor - top)];

    private double Chi2Sum(double[] thickness) => Predict(thickness).Select((value, i) => Math.Pow((anomaly[i] - value) / sigmas[i], 2)).Sum();

    private double[][] Penalised(double[][] normal, double weight) => [.. normal.Select((row, j) => row.Zip(curvature[j], (a, b) => a + weight * b).ToArray())];

    private (double[][] Normal, double[] Gradient) Linearise(double[] thickness)
    {
        var floor = Floor(thickness);
        var nudge = 1e-5 * (nodesKm[^1] - nodesKm[0]) / nodesKm.Length;
        var columns = new double[nodesKm.Length][];
        Threads.For(columns.Length, j =>
        {
            var moved = Floor([.. thickness.Select((value, k) => k == j ? value + nudge : value)]);
            double Effect(Edge[] edges, int i) => edges[j].Attraction(stations[i].X, stations[i].Z) + edges[j + 1].Attraction(stations[i].X, stations[i].Z);
            columns[j] = [.. sigmas.Select((sigma, i) => (Effect(moved, i) - Effect(floor, i)) / (nudge * sigma))];
        });
        double[] residuals = [.. Predict(thickness).Select((value, i) => (anomaly[i] - value) / sigmas[i])];
        return (Array.ConvertAll(columns, a => Array.ConvertAll(columns, b => Vectors.Dot(a, b))),
            Array.ConvertAll(columns, column => Vectors.Dot(column, residuals)));
    }

    // One Gauss-Newton step. Nodes at the surface that would rise above it are held there.
    private double[] Improve(double[] thickness, (double[][] Normal, double[] Gradient) system, double weight)
    {
        double Objective(double[] trial) => Chi2Sum(trial) + weight * curvature.Select((row, j) => trial[j] * Vectors.Dot(row, trial)).Sum();
        var matrix = Penalised(system.Normal, weight);
        var downhill = system.Gradient.Select((value, j) => value - weight * Vectors.Dot(curvature[j], thickness)).ToArray();
        var free = Enumerable.Range(0, thickness.Length).Where(j => thickness[j] > 0 || downhill[j] > 0).ToArray();
        var step = new Cholesky(Array.ConvertAll(free, j => Array.ConvertAll(free, k => matrix[j][k]))).Solve(Array.ConvertAll(free, j => downhill[j]));
        var before = Objective(thickness);
        for (var length = 1.0; length > 1e-3; length /= 3)
        {
            var trial = (double[])thickness.Clone();
            foreach (var (slot, j) in free.Index())
            {
                trial[j] = Math.Max(0, thickness[j] + length * step[slot]);
            }

            if (Objective(trial) < before)
            {
                return trial;
            }
        }

        return thickness;
    }
}
