using Moho.PotentialFields;

namespace Moho.Interpretation;

/// <summary>How a section's model fits the gravity along it. The gravity is a test: it does not change the model.</summary>
/// <param name="Fit">With densities from the velocities, and only a level fitted.</param>
/// <param name="Adjusted">With the layers' densities fitted too; null when the readings cannot fix any.</param>
public sealed record GravityFindings(GravityFit Fit, GravityFit? Adjusted, IsostaticBalance Isostasy)
{
    /// <summary>The misfit that Lewis (1986) accepted for a crustal profile.</summary>
    public const double AcceptableMgal = 5;

    /// <summary>Whether the model explains the anomaly: within 5 mGal, and better than a flat Earth where there is more than noise to explain.</summary>
    public bool Agrees => Fit.RmsMgal <= AcceptableMgal && Fit.RmsMgal <= Math.Max(Fit.ObservedRmsMgal, 2 * Fit.Observed.Uncertainties(0).Average());
}

internal static class GravityStage
{
    private const int FewestReadings = 4;

    /// <summary>Null when there is no gravity near the line.</summary>
    /// <param name="isOnlyLine">With several lines, a bare x_km cannot say which one a reading is on.</param>
    public static GravityFindings? Run(CrustalSection section, InterpretOptions options, Notes notes, bool isOnlyLine)
    {
        if (!isOnlyLine && options.Gravity is { } table && HasOnlyX(table))
        {
            notes.Warn("no-gravity", "The gravity was not used, since the survey has several profiles and x_km does not say which is meant. "
                + "Name it in a column headed line, or give coordinates.");
            return null;
        }

        if (options.Gravity?.Along(section.Profile) is not { } near)
        {
            return null;
        }

        var velocities = section.Refinement?.Model ?? section.Model;
        var observed =
            near with { Readings = [.. near.Readings.Where(reading => reading.Point.XKm >= velocities.XMinKm && reading.Point.XKm <= velocities.XMaxKm)] };
        if (observed.Readings.DistinctBy(reading => reading.Point.XKm).Count() < FewestReadings)
        {
            notes.Warn("no-gravity", $"{section.Name} has fewer than {FewestReadings} gravity readings on it, so its model was not tested against gravity. "
                + $"Give coordinates like those of the sites, or x_km from {velocities.XMinKm:0.###} to {velocities.XMaxKm:0.###} with {section.Name} as its line.");
            return null;
        }

        NoteAssumptions(section, observed, notes);
        try
        {
            var model = DensityModel.Of(velocities, observed.Matching());
            var fit = Gravity.Fit(model, observed);
            var adjusted = Gravity.Fit(model, observed, new() { FitsAll = true });
            notes.Warnings.AddRange(fit.Warnings);
            var isostasy = Gravity.Isostasy(model, Numerics.Interpolation.Spaced(velocities.XMinKm, velocities.XMaxKm, 101));
            var findings = new GravityFindings(fit, adjusted.Densities.Any(density => density.IsFitted) ? adjusted : null, isostasy);
            if (!findings.Agrees)
            {
                notes.Warn("gravity-misfit", $"The model of {section.Name} misses the gravity by {fit.RmsMgal:G3} mGal rms. "
                    + $"Its relief may be wrong, or densities may vary where velocities do not.");
            }

            return findings;
        }
        catch (Exception error) when (error is UndeterminedException or InputException)
        {
            notes.Warn("no-gravity", $"{section.Name} was not tested against gravity. {error.Message}");
            return null;
        }
    }

    private static bool HasOnlyX(GravityProfile observed) => observed.Readings.All(reading => reading.Place is not ({ HasPosition: true } or { Line: not null }));

    private static void NoteAssumptions(CrustalSection section, GravityProfile observed, Notes notes)
    {
        notes.Assume("Densities follow from the velocities by the Nafe-Drake curve, and the layers carry on level beyond the ends of a line.",
            "Run 'moho gravity' on the saved model with --relation or --densities.");
        notes.Assume(
            observed.IsBouguer ? $"The gravity is a Bouguer anomaly for {GravityProfile.StandardBouguerGCm3} g/cm³." : "The gravity is a free-air anomaly.",
            observed.IsBouguer ? "Head its column free_air_mgal if it is a free-air anomaly." : "Head its column bouguer_mgal if it is a Bouguer anomaly.");
        if (HasOnlyX(observed))
        {
            notes.Assume($"The gravity table's x_km is the position along {section.Name}.",
                "Give the readings coordinates, or name their profile in a column headed line.");
        }
    }
}
