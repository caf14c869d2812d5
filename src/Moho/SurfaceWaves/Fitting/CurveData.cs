using Moho.Models;
using Moho.Numerics;

namespace Moho.SurfaceWaves.Fitting;

/// <summary>Observed curves with their weights, and what a model predicts for them.</summary>
internal sealed class CurveData
{
    private const int MostPoints = 5000;
    private const int DefaultLayers = 12;

    // Narrow-band measurements closer in period than this ratio share their noise.
    private const double SharedBand = 1.1;

    private readonly bool lacksErrors;

    public CurveData(IReadOnlyList<CurvePoint> points, double relativeError)
    {
        if (points.Count > MostPoints || points.Any(point => !(point.PeriodS > 0 && point.VelocityKmS.Value > 0) || point.Mode < 0))
        {
            throw new InputException($"The curves may have at most {MostPoints:N0} points, each with a positive period and velocity.");
        }

        if (points.DistinctBy(point => point.PeriodS).Count() < 3)
        {
            throw new UndeterminedException("too-few-periods", "Velocities at fewer than three periods cannot give a model. Measure over a range of periods.");
        }

        lacksErrors = points.Any(point => !(point.VelocityKmS.StandardError > 0));
        Points = [.. points.Select(p =>
            p.VelocityKmS.StandardError > 0 ? p : p with { VelocityKmS = p.VelocityKmS with { StandardError = relativeError * p.VelocityKmS.Value } })];
        int Sharing(CurvePoint point) =>
            Points.Count(other => (other.Wave, other.Mode, other.Kind) == (point.Wave, point.Mode, point.Kind)
                && other.PeriodS < point.PeriodS * SharedBand && point.PeriodS < other.PeriodS * SharedBand);
        Weights = [.. Points.Select(point => 1 / (point.VelocityKmS.StandardError!.Value * Math.Sqrt(Sharing(point))))];
        WavelengthsKm = (Points.Min(Wavelength), Points.Max(Wavelength));
    }

    public IReadOnlyList<CurvePoint> Points { get; }

    public double[] Weights { get; }

    public (double Min, double Max) WavelengthsKm { get; }

    public double[] Residuals(LayeredModel1D model) => [.. Calculated(model).Select((velocity, i) => Weights[i] * (Points[i].VelocityKmS.Value - velocity))];

    public CurveMisfit Misfit(LayeredModel1D model)
    {
        var calculated = Calculated(model);
        return new(Points, calculated,
            Points.Select((point, i) => Math.Pow((point.VelocityKmS.Value - calculated[i]) / point.VelocityKmS.StandardError!.Value, 2)).Average());
    }

    public IEnumerable<IReadOnlyList<LayerDerivatives>> Derivatives(LayeredModel1D model)
    {
        LayerDerivatives[] atCutOff = [.. model.Layers.Select(layer => new LayerDerivatives(layer.ThicknessKm == 0 ? 1 : 0, 0, 0, 0))];
        return Modes(model, withDerivatives: true)
            .Select((mode, i) => (Points[i].Kind == VelocityKind.Phase ? mode?.PhaseDerivatives : mode?.GroupDerivatives) ?? atCutOff);
    }

    /// <summary>
    /// Layers that thicken downwards to half the longest wavelength. Each takes its velocity from the wave about three times as long as
    /// it is deep.
    /// </summary>
    public LayeredModel1D SmoothStart(double vpOverVs)
    {
        var lowest = Points.GroupBy(point => (point.Mode, point.Kind, point.Wave)).OrderBy(curve => (curve.Key.Mode, curve.Key.Kind, -curve.Count())).First();
        var curve = lowest.DistinctBy(Wavelength).OrderBy(Wavelength).ToList();
        var factor = lowest.Key.Kind == VelocityKind.Group ? 1.2 : lowest.Key.Wave == SurfaceWave.Rayleigh ? 1.1 : 1.03;
        double first = WavelengthsKm.Min / 4, deepest = WavelengthsKm.Max * 0.55;
        var count = (int)Math.Min(DefaultLayers, deepest / first / 1.05);
        double BaseOf(int layers, double growth) => first * (Math.Pow(growth, layers) - 1) / (growth - 1);
        var growth = Roots.Bracketed(trial => BaseOf(count, trial) - deepest, 1.0001, 100);
        double[] bases = [.. Enumerable.Range(1, count).Select(layers => BaseOf(layers, growth))];
        var layers = new List<Layer1D>();
        double top = 0, vs = 0;
        foreach (var bottom in bases.Append(0))
        {
            var observed = Interpolation.Linear(curve.ConvertAll(Wavelength), curve.ConvertAll(point => point.VelocityKmS.Value), bottom > 0
                ? 1.5 * (top + bottom)
                : WavelengthsKm.Max);
            vs = Math.Max(vs, bottom > 0 ? factor * observed : Math.Max(1.02 * vs, 1.05 * Points.Max(point => point.VelocityKmS.Value)));
            layers.Add(new(bottom > 0 ? bottom - top : 0, vpOverVs * vs) { VsKmS = vs });
            top = bottom;
        }

        return layers[^1].VpKmS <= 20 ? new(layers)
            : throw new InputException($"With Vp/Vs = {vpOverVs:G3} these curves need rock faster than 20 km/s. Lower the ratio, or check the velocities' unit.");
    }

    public List<Warning> Warnings(LayeredModel1D model, CurveMisfit misfit)
    {
        var warnings = new List<Warning>();
        if (lacksErrors)
        {
            warnings.Add(new("assumed-errors", "Some points have no error, so one was assumed. The model's errors rest on it."));
        }

        if (misfit.Chi2 > 2.5)
        {
            warnings.Add(new("poor-fit",
                $"The model misses the curves by {Math.Sqrt(misfit.Chi2):F1} standard errors, and its errors are widened to match. "
                    + $"Check the wave and mode of each curve, or allow the model more freedom."));
        }

        if (Modes(model, withDerivatives: false).Count(mode => mode is null) is > 0 and var lost)
        {
            warnings.Add(new("beyond-cut-off",
                $"The model has no such mode for {Prose.Count(lost, "point")}, which were compared with the half-space's velocity. Check their mode numbers."));
        }

        return warnings;
    }

    private static double Wavelength(CurvePoint point) => point.PeriodS * point.VelocityKmS.Value * (point.Kind == VelocityKind.Group ? 1.1 : 1);

    // A mode meets the half-space's velocity at its cut-off, so using that beyond keeps the misfit continuous.
    private double[] Calculated(LayeredModel1D model) =>
        [.. Modes(model, withDerivatives: false)
            .Select((mode, i) => (Points[i].Kind == VelocityKind.Phase ? mode?.PhaseKmS : mode?.GroupKmS) ?? model.Layers[^1].VsOrDefault)];

    private ModePoint?[] Modes(LayeredModel1D model, bool withDerivatives)
    {
        var found = Points.GroupBy(point => point.Wave).SelectMany(wave =>
        {
            DispersionOptions options = new()
            {
                Wave = wave.Key,
                Modes = wave.Max(point => point.Mode) + 1,
                WithGroupVelocity = wave.Any(point => point.Kind == VelocityKind.Group),
                WithDerivatives = withDerivatives,
            };
            return Dispersion.Compute(model, wave.Select(point => point.PeriodS), options).Points.Select(mode => (Key: (wave.Key, mode.Mode, mode.PeriodS), mode));
        }).ToDictionary();
        return [.. Points.Select(point => found.GetValueOrDefault((point.Wave, point.Mode, point.PeriodS)))];
    }
}
