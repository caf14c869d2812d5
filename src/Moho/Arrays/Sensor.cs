using Moho.Geodesy;

namespace Moho.Arrays;

/// <summary>One sensor of an array, placed relative to the array's reference point.</summary>
public sealed record Sensor(string Id, double EastKm, double NorthKm)
{
    public double HeightKm { get; init; }

    /// <summary>A known lateness, from the geology beneath or from the recorder's multiplexing, which is taken off its times.</summary>
    public double DelayS { get; init; }

    /// <summary>The arm of the array that it belongs to, for the two-arm correlator.</summary>
    public string? Arm { get; init; }

    /// <summary>True if it is wired backwards.</summary>
    public bool IsReversed { get; init; }

    internal MapPoint Position => new(EastKm, NorthKm);
}

/// <summary>The shape of a set of sensors.</summary>
internal sealed class ArrayShape
{
    public const int MaxSensors = 2000;

    public ArrayShape(IReadOnlyList<Sensor> sensors)
    {
        if (sensors.Count > MaxSensors)
        {
            throw new InputException($"An array may have at most {MaxSensors:N0} sensors, and this has {sensors.Count:N0}.");
        }

        Centre = new(sensors.Average(s => s.EastKm), sensors.Average(s => s.NorthKm));
        var offsets = sensors.Select(s => (East: s.EastKm - Centre.EastKm, North: s.NorthKm - Centre.NorthKm)).ToList();
        double ee = offsets.Sum(o => o.East * o.East), nn = offsets.Sum(o => o.North * o.North), en = offsets.Sum(o => o.East * o.North);
        var spread = double.Hypot(ee - nn, 2 * en);
        IsLine = ee + nn - spread <= 1e-4 * (ee + nn + spread);
        AxisAzimuthDeg = double.RadiansToDegrees(Math.Atan2(2 * en, nn - ee) / 2);
        ApertureKm = sensors.Max(a => sensors.Max(b => a.Position.DistanceKm(b.Position)));
        SpacingKm = Numerics.Statistics.Median(sensors.Select(a => sensors.Select(b => a.Position.DistanceKm(b.Position)).Where(d => d > 0).DefaultIfEmpty().Min()));
    }

    public MapPoint Centre { get; }

    /// <summary>Less than a hundredth as wide as long, so that it sees only one component of slowness.</summary>
    public bool IsLine { get; }

    /// <summary>The direction in which it is longest.</summary>
    public double AxisAzimuthDeg { get; }

    public double ApertureKm { get; }

    /// <summary>The typical distance to the nearest neighbour.</summary>
    public double SpacingKm { get; }

    public static UndeterminedException LineProblem() =>
        new("linear-array", "The sensors lie on a line, so velocity and azimuth cannot be told apart. "
            + "Give the back azimuth or the source's position, or add a sensor off the line.");
}
