using Moho.Numerics;

namespace Moho.PotentialFields;

/// <summary>The load of one column, less the mean of all.</summary>
/// <param name="ExcessMassGCm3Km">Σ density × thickness. Divided by a density contrast, it is the thickness of root or of light rock that would
/// balance the column.</param>
public readonly record struct ColumnLoad(double XKm, double ExcessMassGCm3Km)
{
    public double PressureMpa => 9.81 * ExcessMassGCm3Km;
}

/// <summary>How evenly a model presses on a level beneath it. In local isostatic balance, whether Airy's or Pratt's, every column presses alike.</summary>
public sealed record IsostaticBalance(double CompensationDepthKm, IReadOnlyList<ColumnLoad> Columns)
{
    /// <summary>What an error of 0.035 g/cm³ through 30 km of crust would give. A smaller imbalance means nothing.</summary>
    internal const double ToleranceMpa = 10;

    public double RmsMpa => Statistics.Rms(Columns.Select(column => column.PressureMpa));

    public bool IsBalanced => RmsMpa <= ToleranceMpa;

    internal static IsostaticBalance Of(DensityModel model, IReadOnlyList<double> xKm, double depthKm)
    {
        if (xKm.Distinct().Count() < 2)
        {
            throw new UndeterminedException("one-column", "Isostasy compares columns, so it needs two positions or more.");
        }

        var masses = new double[xKm.Count];
        Threads.For(masses.Length, i => masses[i] = model.ColumnAt(xKm[i]).Sum(step => step.Jump * Math.Min(step.DepthKm, depthKm)));
        var mean = masses.Average();
        return new(depthKm, [.. xKm.Select((x, i) => new ColumnLoad(x, masses[i] - mean))]);
    }
}
