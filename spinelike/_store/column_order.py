"""The order of each class view's parameter columns. Programs may count them, so released ones keep their places."""

from spinelike._catalogue import PARAMETERS

_RELEASED = {
    "model": """
        model_start model_end duration_unit roll_forward window_duration
        use_highest_resolution_constraint_ratio_out_in_connection_flow use_connection_intact_flow
        multiyear_economic_discounting discount_rate discount_year intertemporal_discount_rate max_total_cost
        cost_type_names model_type model_algorithm use_tight_compact_formulations max_gap max_iterations
        min_iterations report_benders_iterations window_weight max_mga_iterations max_mga_slack monte_carlo_scenarios
        big_m shared_values db_lp_solver db_lp_solver_options db_mip_solver db_mip_solver_options solution_stats
        write_lodf_file write_ptdf_file write_mps_file
    """,
    "node": """
        demand fractional_demand balance_type nodal_balance_sense node_slack_penalty tax_in_unit_flow
        tax_out_unit_flow tax_net_unit_flow is_reserve_node upward_reserve downward_reserve min_capacity_margin
        min_capacity_margin_penalty has_state number_of_storages node_state_cap node_availability_factor
        node_state_min node_state_min_factor state_coeff frac_state_loss is_longterm_storage fix_node_state
        initial_node_state has_voltage_angle min_voltage_angle max_voltage_angle fix_node_voltage_angle
        initial_node_voltage_angle node_opf_type candidate_storages storage_investment_cost
        storage_investment_variable_type storage_investment_tech_lifetime storage_investment_lifetime_sense
        storage_investment_econ_lifetime storage_lead_time storage_discount_rate_technology_specific
        fix_storages_invested initial_storages_invested fix_storages_invested_available
        initial_storages_invested_available is_throughput_node self_discharge initial_node_state_share node_state_cost
        stock_price max_stock_rate max_annual_stock purchase_price max_purchase_rate max_annual_purchase sale_price
        max_sale_rate max_annual_sale is_emission_node emission_price max_emission_rate max_annual_emission
        max_total_emission minimise_emission dsm_delay dsm_max_up dsm_max_down dsm_max_combined dsm_efficiency
        dsm_recovery min_total_storages storage_annual_cost storage_depreciation_years storage_interest_rate
        storage_service_share benders_starting_storages_invested storages_invested_big_m_mga storages_invested_mga
        storages_invested_mga_weight storage_decommissioning_cost storage_decommissioning_time has_pressure
        fix_node_pressure initial_node_pressure max_node_pressure min_node_pressure is_non_spinning
        minimum_reserve_activation_time storage_fom_cost
    """,
    "unit": """
        number_of_units unit_availability_factor units_unavailable online_variable_type min_up_time min_down_time
        start_up_cost shut_down_cost units_on_cost fom_cost curtailment_cost fix_units_on initial_units_on
        candidate_units unit_investment_cost unit_investment_variable_type unit_investment_tech_lifetime
        unit_investment_lifetime_sense unit_investment_econ_lifetime unit_lead_time
        unit_discount_rate_technology_specific fix_units_invested initial_units_invested fix_units_invested_available
        initial_units_invested_available efficiency_factor units_switch_together has_starting_phase start_time
        has_output_ramp min_total_units unit_annual_cost unit_depreciation_years unit_interest_rate unit_service_share
        unit_area benders_starting_units_invested units_invested_big_m_mga units_invested_mga
        units_invested_mga_weight unit_decommissioning_cost unit_decommissioning_time is_renewable
        outage_variable_type scheduled_outage_duration fix_units_out_of_service initial_units_out_of_service
        units_on_non_anticipativity_time units_on_non_anticipativity_margin
    """,
    "connection": """
        connection_type number_of_connections connection_availability_factor connection_min_factor
        connection_reactance connection_reactance_base connection_monitored candidate_connections
        connection_investment_cost connection_investment_variable_type connection_investment_tech_lifetime
        connection_investment_lifetime_sense connection_investment_econ_lifetime connection_lead_time
        connection_discount_rate_technology_specific fix_connections_invested initial_connections_invested
        fix_connections_invested_available initial_connections_invested_available max_angle_difference
        min_total_connections connection_annual_cost connection_depreciation_years connection_interest_rate
        connection_service_share benders_starting_connections_invested connections_invested_big_m_mga
        connections_invested_mga connections_invested_mga_weight connection_decommissioning_cost
        connection_decommissioning_time connection_contingency has_binary_gas_flow connection_resistance
    """,
    "commodity": """
        commodity_physics commodity_physics_duration commodity_ptdf_threshold commodity_lodf_tolerance
        mp_min_res_gen_to_demand_ratio mp_min_res_gen_to_demand_ratio_slack_penalty
    """,
    "temporal_block": """
        resolution block_start block_end weight has_free_start representative_period_index
        representative_periods_mapping represents_year
    """,
    "user_constraint": "constraint_sense right_hand_side user_constraint_slack_penalty",
    "investment_group": """
        equal_investments minimum_entities_invested_available maximum_entities_invested_available
        minimum_capacity_invested_available maximum_capacity_invested_available equal_capacity max_area
    """,
    "output": "output_resolution output_type",
    "unit__from_node": """
        unit_capacity unit_conv_cap_to_flow min_unit_flow minimum_operating_point operating_points
        ordered_unit_flow_op ramp_up_limit ramp_down_limit start_up_limit shut_down_limit fuel_cost vom_cost
        reserve_procurement_cost fix_unit_flow initial_unit_flow fix_unit_flow_op initial_unit_flow_op
        max_total_cumulated_unit_flow_from_node min_total_cumulated_unit_flow_from_node intermittent_supply
        intermittent_supply_sense max_gradient_up max_gradient_down energy_to_power_ratio fix_nonspin_units_started_up
        initial_nonspin_units_started_up unit_flow_non_anticipativity_time unit_flow_non_anticipativity_margin
    """,
    "unit__to_node": """
        unit_capacity unit_conv_cap_to_flow min_unit_flow minimum_operating_point operating_points
        ordered_unit_flow_op ramp_up_limit ramp_down_limit start_up_limit shut_down_limit fuel_cost vom_cost
        reserve_procurement_cost fix_unit_flow initial_unit_flow fix_unit_flow_op initial_unit_flow_op
        max_total_cumulated_unit_flow_to_node min_total_cumulated_unit_flow_to_node intermittent_supply
        intermittent_supply_sense max_gradient_up max_gradient_down fix_nonspin_units_started_up
        initial_nonspin_units_started_up unit_flow_non_anticipativity_time unit_flow_non_anticipativity_margin
        fix_nonspin_units_shut_down initial_nonspin_units_shut_down
    """,
    "unit__node__node": """
        fix_ratio_in_in_unit_flow fix_units_on_coefficient_in_in fix_ratio_in_out_unit_flow
        fix_units_on_coefficient_in_out fix_ratio_out_in_unit_flow fix_units_on_coefficient_out_in
        fix_ratio_out_out_unit_flow fix_units_on_coefficient_out_out min_ratio_in_in_unit_flow
        min_units_on_coefficient_in_in min_ratio_in_out_unit_flow min_units_on_coefficient_in_out
        min_ratio_out_in_unit_flow min_units_on_coefficient_out_in min_ratio_out_out_unit_flow
        min_units_on_coefficient_out_out max_ratio_in_in_unit_flow max_units_on_coefficient_in_in
        max_ratio_in_out_unit_flow max_units_on_coefficient_in_out max_ratio_out_in_unit_flow
        max_units_on_coefficient_out_in max_ratio_out_out_unit_flow max_units_on_coefficient_out_out unit_start_flow
        ratio_at_minimum_load
    """,
    "unit_flow__unit_flow": """
        fix_ratio fix_units_on_coefficient min_ratio min_units_on_coefficient max_ratio max_units_on_coefficient
        start_flow ratio_at_minimum_load
    """,
    "connection__from_node": """
        connection_capacity connection_conv_cap_to_flow connection_flow_cost fix_connection_flow
        initial_connection_flow connection_emergency_capacity initial_connection_intact_flow
        fix_connection_intact_flow fix_binary_gas_connection_flow initial_binary_gas_connection_flow
        connection_flow_non_anticipativity_time connection_intact_flow_non_anticipativity_time
        connection_flow_non_anticipativity_margin connection_intact_flow_non_anticipativity_margin
    """,
    "connection__to_node": """
        connection_capacity connection_conv_cap_to_flow connection_flow_cost fix_connection_flow
        initial_connection_flow connection_emergency_capacity initial_connection_intact_flow
        fix_connection_intact_flow fix_binary_gas_connection_flow initial_binary_gas_connection_flow
        connection_flow_non_anticipativity_time connection_intact_flow_non_anticipativity_time
        connection_flow_non_anticipativity_margin connection_intact_flow_non_anticipativity_margin
    """,
    "connection__node__node": """
        fix_ratio_out_in_connection_flow min_ratio_out_in_connection_flow max_ratio_out_in_connection_flow
        connection_flow_delay compression_factor connection_linepack_constant fixed_pressure_constant_0
        fixed_pressure_constant_1
    """,
    "node__temporal_block": "cyclic_condition cyclic_condition_sense",
    "unit__user_constraint": """
        units_on_coefficient units_started_up_coefficient units_invested_coefficient
        units_invested_available_coefficient
    """,
    "node__user_constraint": """
        node_state_coefficient demand_coefficient storages_invested_coefficient
        storages_invested_available_coefficient
    """,
    "connection__user_constraint": "connections_invested_coefficient connections_invested_available_coefficient",
    "stochastic_structure__stochastic_scenario": "stochastic_scenario_end weight_relative_to_parents",
    "report__output": "output_resolution overwrite_results_on_rolling",
    "stage__output__connection": "output_resolution slack_penalty",
    "stage__output__node": "output_resolution slack_penalty",
    "stage__output__unit": "output_resolution slack_penalty",
}


def parameter_columns(entity_class: str) -> list[str]:
    return list(dict.fromkeys([*_RELEASED.get(entity_class, "").split(), *PARAMETERS[entity_class]]))
