using Moho.Models;
using Moho.PotentialFields;

namespace Moho.Rays.Layered;

/// <summary>Gravity for a joint inversion. Densities follow from velocities unless the model gives them, and a level background is fitted.</summary>
/// <param name="uncertaintyMgal">For readings that have none. It should cover the scatter of density about its law too.</param>
public sealed class GravityData(GravityProfile observed, double uncertaintyMgal = 5) : IModelData
{
    public IReadOnlyList<double> Observed { get; } = [.. observed.Readings.Select(reading => reading.AnomalyMgal)];

    public IReadOnlyList<double> Uncertainties { get; } = observed.Uncertainties(uncertaintyMgal);

    public IReadOnlyList<double> Predict(LayeredModel2D model) => Gravity.Fit(model, observed).CalculatedMgal;
}
