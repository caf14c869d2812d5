using Moho.Models;

namespace Moho.Synthetics;

/// <summary>What a receiver records. Traces carry the channel codes Z, R and P.</summary>
public enum SensorComponent
{
    /// <summary>Positive up.</summary>
    Vertical,

    /// <summary>Positive away from the source.</summary>
    Radial,

    /// <summary>In Pa, in the water or on the sea bed.</summary>
    Pressure,
}

/// <summary>The explosion, the receivers and the sampling. What is left null is chosen to suit the model and the offsets.</summary>
public abstract record SyntheticOptions
{
    /// <summary>By default a Ricker wavelet: 4 Hz for a line over 10 km long, 15 Hz over 1 km, and otherwise 50 Hz.</summary>
    public Wavelet? Wavelet { get; init; }

    /// <summary>The peak of each diagonal term of the moment tensor.</summary>
    public double MomentNm { get; init; } = 1e12;

    /// <summary>Below the top of the model. By default on the ground, or 10 m down in water.</summary>
    public double? SourceDepthKm { get; init; }

    /// <summary>Below the top of the model. By default on the ground or the sea bed.</summary>
    public double? ReceiverDepthKm { get; init; }

    /// <summary>Adds to rays, or to a reflecting zone's response, the wave reflected down from above the source. The full wavefield always has it.</summary>
    public bool HasSourceGhost { get; init; }

    public IReadOnlyList<SensorComponent> Components { get; init; } = [SensorComponent.Vertical];

    /// <summary>Ground velocity in m/s, as a geophone records, in place of displacement in m.</summary>
    public bool RecordsVelocity { get; init; }

    public double? IntervalS { get; init; }

    public int? Samples { get; init; }

    /// <summary>Each trace starts at <see cref="StartS"/> + offset / this velocity; zero for no reduction.</summary>
    public double ReductionKmS { get; init; }

    public double? StartS { get; init; }

    /// <summary>Nothing above this frequency is computed, and the response is flat to 0.8 of it.</summary>
    public double? MaxFrequencyHz { get; init; }

    /// <summary>The frequency at which the model's velocities hold, since attenuation makes them vary.</summary>
    public double ReferenceFrequencyHz { get; init; } = 1;
}

/// <summary>Options for flat layers. With none of these three the whole wavefield is computed.</summary>
public sealed record ReflectivityOptions : SyntheticOptions
{
    /// <summary>Keeps only waves with apparent velocities in this range, and tapers off those just outside it.</summary>
    public (double MinKmS, double MaxKmS)? PhaseVelocitiesKmS { get; init; }

    /// <summary>Keeps only P waves returned from this depth or below; the cover above just transmits.</summary>
    public double? ZoneTopKm { get; init; }

    /// <summary>The layers above the reflecting zone at the receivers, where they differ from those at the source.</summary>
    public LayeredModel1D? ReceiverCover { get; init; }
}
